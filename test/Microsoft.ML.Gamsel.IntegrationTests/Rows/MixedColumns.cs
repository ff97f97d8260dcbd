using System.Globalization;

namespace Microsoft.ML.Gamsel.IntegrationTests.Rows;

/// <summary>A cell as a file has it, its value for a source with types, and what it adds to the label.</summary>
internal sealed record Drawn(string Text, object Value, double Effect)
{
    public static Drawn Blank { get; } = new("", null, 0.5);
}

/// <summary>A kind of column, with the type that a DataFrame or a database would give it.</summary>
internal sealed record MixedColumn(string Name, Type Type, string SqlType, Func<Random, Drawn> Draw, bool HasMarks = false);

/// <summary>Columns that a loader types in one way in the whole file, and in another in a part of it.</summary>
internal static class MixedColumns
{
    public static readonly MixedColumn[] All =
    [
        Number("Plain", random => Math.Round(random.Normal(), 3), x => Write(x, "0.###"), scale: 1),
        Number("Amount", random => 1000.0 * random.Next(1, 1500), x => Write(x, "N0"), scale: 5e5),
        Number("Rate", random => random.Next(400) / 1000.0, x => Write(x, "0.0%"), scale: 0.2),
        Number("Price", random => random.Next(300_000) / 100.0, x => Write(x, "0.00") + " CHF", scale: 1000),
        Number("Reais", random => random.Next(100), x => "R$ " + Write(x, "0"), scale: 40),
        Number(
            "Balance",
            random => random.Next(-400, 400) * (random.Next(2) == 0 ? 0.25 : 12.5),
            x => Write(x, "$#,###.00;($#,###.00)"),
            scale: 2000),
        Number("Weight", random => random.Next(400, 990) / 10.0, x => Write(x, "0.0") + " kg", scale: 20, missing: "unknown"),
        new("Count", typeof(int), "integer", random => random.Next(-1, 9) is >= 0 and int n ? new($"{n}", n, n / 3.0) : new("NA", null, 2)),
        new("Flag", typeof(bool), "boolean", random => random.Next(5) is < 4 and int k ? new($"{k < 2}", k < 2, k / 2) : Drawn.Blank),
        Levels("Answer", typeof(bool), "boolean", ("TRUE", true), ("FALSE", false), ("UNKNOWN", "UNKNOWN"), ("", null)),
        Levels("Member", typeof(bool), "boolean", ("yes", true), ("no", false)),
        Levels("Discount", typeof(double), "numeric(6, 3)", ("5%", 0.05), ("10%", 0.1), ("none", "none")),
        Levels("Diagnosis", typeof(string), "text", ("250.1", "250.1"), ("250.10", "250.10"), ("V45", "V45")),
        Levels("Children", typeof(int), "integer", ("1", 1), ("2", 2), ("NA", "NA"), ("3+", "3+"), ("", null)),
        Levels("Zip", typeof(int), "integer", ("01234", 1234), ("98765", 98765), ("00501", 501), ("10001", 10001)),
        Levels("Code", typeof(string), "char(4)", ("ab", "ab"), ("abcd", "abcd"), ("AB", "AB"), ("", null)),
        Levels(
            "Account",
            typeof(long),
            "bigint",
            ("123456789012345678", 123456789012345678),
            ("123456789012345679", 123456789012345679),
            ("023456789012345679", 23456789012345679),
            ("other", "other")),
        new("Group", typeof(long), "bigint", random => 202_400_001L + random.Next(12) is var id ? new($"{id}", id, Math.Sin(id)) : null),
        Date("Born", "dd/MM/yy", new(1935, 1, 1), days: 65 * 365),
        Date("Sold", "M/d/yyyy h:mm tt", new(2021, 1, 1), days: 900, minutes: 1440),
        Date("Shipped", "dd-MMM-yyyy", new(2023, 1, 1), days: 700),
        Date("Seen", "yyyy-MM-dd HH:mm:ss", new(2024, 2, 1), days: 40, minutes: 1440),
        Date("Due", "yyyyMMdd", new(2024, 1, 1), days: 300),
        Time("Start", @"h\:mm"),
        Time("End", @"hh\.mm\.ss"),
    ];

    private static string Write(double x, string format) => x.ToString(format, CultureInfo.InvariantCulture);

    private static MixedColumn Number(
        string name, Func<Random, double> draw, Func<double, string> write, double scale, string missing = "") =>
        new(
            name,
            typeof(double),
            "double precision",
            random => random.Next(12) > 0 && draw(random) is var x ? new(write(x), x, x / scale) : new(missing, null, 1),
            HasMarks: true);

    private static MixedColumn Levels(string name, Type type, string sqlType, params (string Text, object Value)[] levels) =>
        new(name, type, sqlType, random => random.Next(levels.Length) is var k ? new(levels[k].Text, levels[k].Value, k) : null);

    private static MixedColumn Date(string name, string format, DateTime first, int days, int minutes = 1) =>
        new(name, typeof(DateTime), "timestamp", random =>
        {
            DateTime date = first.AddDays(random.Next(days)).AddMinutes(random.Next(minutes));
            double effect = 2 * (date - first).TotalDays / days + (int)date.DayOfWeek / 3.0 + Math.Sin(date.Hour / 3.8);
            return random.Next(12) == 0 ? Drawn.Blank : new(date.ToString(format, CultureInfo.InvariantCulture), date, effect);
        });

    private static MixedColumn Time(string name, string format) => new(name, typeof(TimeSpan), "time", random =>
    {
        var time = TimeSpan.FromMinutes(random.Next(1440));
        return new(time.ToString(format, CultureInfo.InvariantCulture), time, Math.Cos(time.TotalHours / 3.8));
    });
}

/// <summary>A service's class for those columns: typed where every value has a type, and otherwise text.</summary>
internal sealed class MixedRow
{
    public double Plain { get; set; }
    public double Amount { get; set; }
    public double Rate { get; set; }
    public string Price { get; set; }
    public float Reais { get; set; }
    public string Balance { get; set; }
    public double Weight { get; set; }
    public float Count { get; set; }
    public string Flag { get; set; }
    public string Answer { get; set; }
    public bool Member { get; set; }
    public string Discount { get; set; }
    public string Diagnosis { get; set; }
    public string Children { get; set; }
    public int Zip { get; set; }
    public string Code { get; set; }
    public string Account { get; set; }
    public long Group { get; set; }
    public DateTime Born { get; set; }
    public string Sold { get; set; }
    public DateTime Shipped { get; set; }
    public DateTime Seen { get; set; }
    public string Due { get; set; }
    public TimeSpan Start { get; set; }
    public string End { get; set; }
}

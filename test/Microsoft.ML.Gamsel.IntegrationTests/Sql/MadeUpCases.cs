using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>Models at the limits of what the format holds, with rows at the limits of what a database does.</summary>
internal static class MadeUpCases
{
    public const string Injection = "'); drop table t; --";

    public static readonly string[] AwkwardNames =
    [
        Injection, "'", "\"", "`", "]", "[a]]", @"\", @"\'", "a\\\nb", "a\r\nGO\r\nb", "a\tb", "/* c", "$1", "@p0", "?", "{0}", "%", "_",
        "a", "A", "a ", "a  ", " a", " ", "a.", "é", "e\u0301", "ß", "ss", "Ж", "\uFF5E", "\U0001F600", "日本", "NULL", "v0", "v1", "s",
    ];

    private static readonly double[] _extremes =
        [0, 1e-320, -1e-50, 1e-45, 1e-39, 1e30, -1e30, 3.4028235e38, 1e39, -1e300, double.PositiveInfinity, double.NegativeInfinity];

    public static SqlCase Jumps()
    {
        var model = new ModelBuilder(rows: 300);
        double[] breaks = [-1.5, (float)-0.7, 0, 0.1, (float)0.3, 1, 1, 1.7];
        float[] codes = [-1, 0, 0.1f, 999];
        double[] near = [.. breaks.Concat(codes.Select(code => (double)code)).SelectMany(Near)];
        var basis = new LevelBasis(codes, [0.1, 0.1, 0.1, 0.1]);
        model.Number("steps", model.Curve(breaks, degree: 0), near);
        model.Number("special", model.Curve(breaks, degree: 1), near, feature => feature with { SpecialValues = basis, Clamps = true });
        model.Number("codes", given: near, change: feature => feature with { Levels = basis, LevelNames = ["a", "b", "c", "d"] });
        model.Number("cycle", model.Curve([0, 0.5, 1.5]), [.. near, .. _extremes, -3, 3], feature => feature with { Period = 1.5 });
        return model.Build();
    }

    // Whole numbers of this size are 128 apart as singles, and half of these lie midway between two.
    public static SqlCase Timestamps()
    {
        const double Start = 1_700_000_000;
        var model = new ModelBuilder(rows: 200);
        double[] seconds = [.. Enumerable.Range(0, 199).Select(k => Start + 64 * k + (k % 3 == 0 ? 1 : 0))];
        model.Number("time", model.Curve([0, 1, 2], axis: new Axis(Start, 5000, Compressed: false)), seconds, slope: 0);
        return model.Build();
    }

    public static SqlCase HeavyTail()
    {
        var model = new ModelBuilder(rows: 200);
        double[] far = [.. _extremes, .. model.Normals(150).Select(z => Math.Sinh(8 * z))];
        model.Number("x", model.Curve([-9, -1, 0, 2, 14], axis: new Axis(0.25, 0.01, Compressed: true)), far, slope: 1e-7);
        return model.Build();
    }

    public static SqlCase HighDegree()
    {
        var model = new ModelBuilder(rows: 60);
        model.Number("x", model.Curve([-1, 0, 1], ModelValidation.HighestDegree, new Axis(0, 2, Compressed: false)), _extremes);
        return model.Build();
    }

    public static SqlCase LogLink()
    {
        var model = new ModelBuilder(rows: 80);
        model.Number("x", given: [.. _extremes, 90, -90, 800, -800]);
        return model.Build(LinkFunction.Log, offsets: [double.NaN, 0, 88, -1e4, 16.000001]);
    }

    public static SqlCase Levels()
    {
        var model = new ModelBuilder(rows: 150);
        string[] strangers = ["b", "a   ", "E\u0301", "null", "\U0001F601"];
        model.Text("encoded", AwkwardNames, [.. AwkwardNames, .. strangers]);
        model.Text("from a table", AwkwardNames, [.. AwkwardNames, .. strangers], hasSource: true);
        model.Text("digits", ["1", "2.5", "10"], ["01", "1.0", "2.50", "1 "]);
        return model.Build(LinkFunction.Logit);
    }

    public static SqlCase ColumnNames()
    {
        var model = new ModelBuilder(rows: 10);
        foreach (string name in AwkwardNames.Except(["A", "a ", "a  ", "ss"]).Append(new string('x', 100)))
            model.Number(name, model.Curve([0]));
        return model.Build();
    }

    public static SqlCase TenThousandLevels()
    {
        var model = new ModelBuilder(rows: 400);
        string[] names = [Injection, .. Enumerable.Range(1, 9_999).Select(k => $"shop {k}")];
        int shop = model.Text("shop", names, [Injection, "shop 0", "shop 9999", "shop 1"], hasSource: true);
        var codes = new LevelBasis([.. names.Select((_, k) => k / 2f)], [.. names.Select(_ => 1e-5)]);
        double[] given = [.. Enumerable.Range(0, 300).Select(_ => model.Random.Next(10_100) / 2.0)];
        model.Number("code", given: given, change: feature => feature with { Levels = codes, LevelNames = names });
        model.Pair(shop, model.Number("slope"), down: names.Length, across: 2);
        return model.Build();
    }

    public static SqlCase FiveHundredTerms()
    {
        var model = new ModelBuilder(rows: 8);
        for (int j = 0; j < 500; j++)
        {
            double[] breaks = [.. model.Normals(j == 0 ? ModelValidation.MostBreaks : 10).Order()];
            model.Number($"x{j}", model.Curve(breaks, axis: j % 2 == 0 ? new Axis(0, 1, Compressed: true) : null));
        }

        return model.Build();
    }

    public static SqlCase Pairs()
    {
        var model = new ModelBuilder(rows: 300);
        model.Number("x", given: [.. _extremes, .. Enumerable.Repeat(double.NaN, 20)], slope: 0);
        model.Number(
            "hour",
            given: [.. _extremes, .. model.Normals(200).Select(z => 20 * z)],
            change: feature => feature with { Period = 24 });
        model.Text("city", ["a", "b", "c", Injection], [.. Enumerable.Repeat("new", 20), .. new string[20]], hasSource: true);
        model.Text("plan", ["1", "2", "3"], [.. Enumerable.Repeat("new", 20)]);
        model.Number("day", change: feature => feature with { Period = 0.7 });
        for (int first = 0; first < 5; first++)
        {
            for (int second = first + 1; second < 5; second++)
                model.Pair(first, second, down: 2 + first % 2, across: 2 + second % 2, hasMissing: (first + second) % 3 > 0);
        }

        return model.Build();
    }

    public static SqlCase FiftyLargePairs()
    {
        var model = new ModelBuilder(rows: 40);
        for (int j = 0; j < 51; j++)
            model.Number($"x{j}");
        for (int j = 0; j < 50; j++)
            model.Pair(j, j + 1, down: 64, across: 64);
        return model.Build();
    }

    /// <summary>Doubles that round to a number's single or to its neighbours, some by a tie.</summary>
    private static IEnumerable<double> Near(double x)
    {
        float single = (float)x;
        double above = float.BitIncrement(single);
        double below = float.BitDecrement(single);
        double[] ties = [(single + above) / 2, (single + below) / 2];
        return [x, single, above, below, .. ties, .. ties.Select(Math.BitIncrement), .. ties.Select(Math.BitDecrement)];
    }
}

using Microsoft.ML.Gamsel.Reports;
using Microsoft.ML.Gamsel.Scoring;
using static Microsoft.ML.Gamsel.Tests.Support.PairModels;

namespace Microsoft.ML.Gamsel.IntegrationTests.Reports;

/// <summary>Models with pairs, dates, edits or several classes that are hard to draw.</summary>
internal static class PairCases
{
    private static readonly Lazy<ModelUncertainty> Refitted = new(Resample);
    private static readonly Lazy<MulticlassAdditiveModelParameters> Classified = new(Classify);

    /// <summary>Fifty pairs of every kind, with odd names, and with effects and features of extreme scales.</summary>
    public static FittedPath Fifty { get; } = MakeFifty();

    /// <summary>Each part of a date, and times that span an hour, a week and centuries.</summary>
    public static FittedPath Dates { get; } = MakeDates();

    /// <summary>A surface with a corner of no data, and a slope that depends on a category.</summary>
    public static ModelUncertainty Resampled => Refitted.Value;

    public static MulticlassAdditiveModelParameters Multiclass => Classified.Value;

    public static Dictionary<string, ModelReport> WithoutPath => new()
    {
        ["edited"] = new((Mixed with { Edits = [Cases.Script, $"Removed '{new string('W', 200)}'."] }).Load()),
        ["multiclass"] = new(Multiclass),
    };

    /// <summary>Random intercepts and slopes.</summary>
    public static FittedPath Groups(int count)
    {
        int[] groups = [.. Enumerable.Range(0, count)];
        FeatureInfo[] features =
        [
            Number("days", 0, 0, 9),
            Category(new("subject", 1), [.. groups.Select(group => $"subject {group}")]) with { RandomSpread = 0.7 },
        ];
        TermEffect intercepts = Line(1, 0, 0.7) with { Levels = [.. groups.Select(group => Math.Sin(group))] };
        PairEffect slopes =
            Pair(Knots(0, [0, 9]), Nodes(1, groups), (i, j) => (i - 0.5) * Math.Cos(3 * j)) with { RandomSpread = 0.08 };
        return PairModels.Path(features, [Line(0, 0.1, 0.3), intercepts], [slopes]);
    }

    private static FittedPath MakeFifty()
    {
        string[] names = Cases.OddNames.Names[..7];
        string[] many = [.. Enumerable.Range(0, 60).Select(k => $"{names[k % names.Length]} {k}")];
        (double Low, double High)[] ranges =
            [(0, 1), (1.7e9, 1.7e9 + 4e4), (-2e-20, 2e-20), (-2e30, 2e30), (-123_456, 7), (0, 100), (-1, 1)];
        FeatureInfo[] features =
        [
            .. ranges.Select((range, j) => Number(names[j], j, range.Low, range.High) with { MissingShare = j % 3 == 0 ? 0.1 : 0 }),
            Category(new("two", 7), ["no", "yes"]),
            Category(new(names[3] + "seven", 8), names) with { MissingShare = 0.1 },
            Category(new("sixty", 9), many),
            Category(new("four", 10), names[..4]),
        ];
        IEnumerable<(int A, int B)> places =
            from a in Enumerable.Range(0, 11) from b in Enumerable.Range(a + 1, 10 - a) select (a, b);
        PairEffect[] pairs = [.. places.TakeLast(50).Select((at, k) => Pair(
            Side(at.A),
            Side(at.B),
            (i, j) => Math.Pow(10, 3 * (k % 7) - 9) * Math.Sin(i / 7.0 + k) * Math.Cos(j / 5.0 + k),
            (i, j) => i + j < 100 && (i, j) != (1, 1)))];
        return PairModels.Path(features, [Line(0, 1, 0.3)], pairs);

        PairAxis Side(int j) => features[j].Levels is { } levels
            ? Nodes(j, [.. Enumerable.Range(0, levels.Values.Length)], features[j].MissingShare > 0)
            : Knots(j, [.. Enumerable.Range(0, 63).Select(k => ranges[j].Low + (ranges[j].High - ranges[j].Low) * k / 62)], j % 3 == 0);
    }

    private static FittedPath MakeDates()
    {
        (string Name, SourceKind Kind, double High)[] parts =
        [
            ("years", SourceKind.Time, 1500), ("day of year", SourceKind.DayOfYear, 365), ("weekday", SourceKind.DayOfWeek, 6),
            ("hour", SourceKind.HourOfDay, 23), ("minutes", SourceKind.Time, 0.04), ("week", SourceKind.Time, 7),
            ("months", SourceKind.Time, 200), ("centuries", SourceKind.Time, 90_000),
        ];
        FeatureInfo[] features =
            [.. parts.Select((part, j) => Number(part.Name, j, 0, part.High, new("when", part.Kind, OriginDay: 18_262)))];
        TermEffect[] terms = [.. parts.Select((part, j) => Line(j, 1 / part.High, 0.3))];
        PairEffect[] pairs =
            [.. new[] { (0, 1), (2, 3), (4, 5) }.Select(at => Pair(Side(at.Item1), Side(at.Item2), (i, j) => (i - 0.5) * (j - 0.5)))];
        return PairModels.Path(features, terms, pairs);

        PairAxis Side(int j) => Knots(j, [0, parts[j].High]);
    }

    private static ModelUncertainty Resample()
    {
        Table table =
            Table.Simulate(2000, 4, 1, (x, random) => x[0] * x[1] + x[2] * (1 + Math.Round(x[3])) + 0.5 * random.Normal())
            .WithColumn(3, (x, _) => MathF.Round(x));
        table = table.Take(Enumerable.Range(0, table.Rows).Where(i => table.X[i][0] + table.X[i][1] < 1.5));
        var options = new GamselOptions { MaximumNumberOfPairs = 2, PathLength = 8, BasisSize = 5 };
        options.Features.Add(new() { Name = "Features[3]", Categorical = true });
        var ml = new MLContext(1);
        return ml.Regression.Trainers.Gamsel(options).Resample(table.View(ml), numberOfResamples: 2);
    }

    private static MulticlassAdditiveModelParameters Classify()
    {
        string[] names = ["low", Cases.Script, new string('W', 100)];
        Table table = Table.Regression(450, 4, 1);
        var ml = new MLContext(1);
        IDataView data = ml.Data.LoadFromEnumerable(
            table.X.Zip(table.Y, (x, y) => new Case(names[y < -1 ? 0 : y < 1 ? 1 : 2], x[0], x[1], x[2], x[3])));
        return ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.Transforms.Concatenate("Features", "Line", "Wave", "Bowl", "Noise"))
            .Append(ml.MulticlassClassification.Trainers.Gamsel(
                new GamselOptions { PathLength = 8, BasisSize = 5, NumberOfFolds = 3 }))
            .Fit(data)
            .GetMulticlassAdditiveModel();
    }

    private sealed record Case(string Label, float Line, float Wave, float Bowl, float Noise);
}

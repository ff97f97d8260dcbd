using static System.FormattableString;
using static Microsoft.ML.Gamsel.Tests.Diagnostics.Scenario;

namespace Microsoft.ML.Gamsel.Tests.Diagnostics;

/// <summary>Columns whose blanks or levels give the class away, and honest ones that look like them.</summary>
public class LeakTests
{
    private const string Leak = "gives away the label 'y' by itself: 'suspect";

    public static IEnumerable<object[]> Blanks =>
        from kind in new[] { "number", "constant", "date", "text" }
        from classes in new[] { 2, 4 }
        from isBlankInTheClass in new[] { true, false }
        select new object[] { kind, classes, isBlankInTheClass };

    [Theory]
    [MemberData(nameof(Blanks))]
    public void A_column_that_is_blank_or_filled_in_just_one_class_is_named(string kind, int classes, bool isBlankInTheClass)
    {
        foreach (int marked in new[] { 0, classes - 1 })
        {
            string Suspect(int y, Random random) => y == marked == isBlankInTheClass ? "" : Cell(kind, random);
            Assert.Matches($"{Leak}.* whether 'suspect' is blank", Warnings(classes, Suspect, isWeighted: marked == 0));
        }
    }

    [Theory]
    [InlineData(0.3, 0, true)]
    [InlineData(0, 0.3, true)]
    [InlineData(1, 0.4, true)]
    [InlineData(0.995, 0.005, true)]
    [InlineData(0.3, 0.3, false)]
    [InlineData(0.05, 0.6, false)]
    [InlineData(0.02, 0, false)]
    public void Blanks_tell_when_they_are_common_in_one_class_and_nearly_absent_from_another(double first, double second, bool tells)
    {
        string Suspect(int y, Random random) => random.NextDouble() < (y == 0 ? first : second) ? "" : Cell("number", random);
        Assert.All(Seeds.Take(5), seed => Assert.Equal(tells, Warnings(2, Suspect, seed: seed).Contains(Leak)));
    }

    [Fact]
    public void Blanks_may_split_the_classes_into_two_sets() =>
        Assert.Contains(Leak, Warnings(4, (y, random) => y % 2 == 0 ? "" : Cell("date", random)));

    [Theory]
    [InlineData("status ", 2, 3, 0)]
    [InlineData("status ", 2, 20, 0)]
    [InlineData("status ", 2, 3, 3)]
    [InlineData("status ", 4, 3, 0)]
    [InlineData("", 2, 3, 0)]
    [InlineData("", 4, 5, 0)]
    [InlineData("0.", 4, 1, 0)]
    public void Levels_that_split_the_classes_are_named(string prefix, int classes, int levelsOfEach, int slips)
    {
        foreach (int seed in Seeds.Take(3))
        {
            // As numbers, the codes do not follow the order of the classes.
            int row = 0;
            string Suspect(int y, Random random) =>
                prefix + (((row++ < slips ? y : y + 1) % classes) + (classes * random.Next(levelsOfEach)));
            Assert.Contains(Leak, Warnings(classes, Suspect, isWeighted: seed == 1, seed));
        }
    }

    [Fact]
    public void Levels_that_pick_out_one_class_of_several_are_named() =>
        Assert.Contains(Leak, Warnings(4, (y, random) => (y == 2 ? "closed " : "open ") + random.Next(3)));

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Strong_levels_and_some_of_one_class_are_honest(int classes) => Assert.All(Seeds.Take(5), seed =>
    {
        string Strong(int y, Random random) => $"level {(random.NextDouble() < 0.85 ? y : random.Next(classes))}";
        string SomePure(int y, Random random) => random.NextDouble() < 0.4 ? $"only {y}" : "shared";
        Assert.DoesNotContain(Leak, Warnings(classes, Strong, seed: seed));
        Assert.DoesNotContain(Leak, Warnings(classes, SomePure, seed: seed));
    });

    [Theory]
    [InlineData(30, 0)]
    [InlineData(200, 1)]
    [InlineData(2000, 2.4)]
    public void Chance_splits_of_small_tables_and_rare_classes_are_not_named(int rows, double threshold) => Assert.All(Seeds, seed =>
    {
        Table table = Draw(rows, 3, seed, (x, _) => x[2]).Above(threshold)
            .WithColumn(0, (x, _) => x > 0.5 ? float.NaN : x)
            .WithColumn(1, (_, i) => i % 30)
            .WithColumn(2, (_, i) => i % 7);
        GamselOptions options = Fixed("Label");
        options.Features.Add(new FeatureOptions { Index = 1, Categorical = true });
        Assert.False(table.Fit(options).Warns("gives away"));
    });

    [Theory]
    [InlineData("rare class")]
    [InlineData("count")]
    [InlineData("amount")]
    public void A_column_that_is_filled_only_where_there_was_a_claim_is_named(string kind)
    {
        Table table = Draw(3000, 2, 1, (x, _) => Math.Max(x[0] - (kind == "rare class" ? 2.7 : 1), 0));
        table = kind switch
        {
            "rare class" => table.Above(0),
            "count" => table with { Y = [.. table.Y.Select(y => MathF.Ceiling(y))] },
            _ => table,
        };
        Table leaky = table.WithColumn(0, (_, i) => i % 11).WithColumn(1, (x, i) => table.Y[i] > 0 ? x : float.NaN);
        Assert.True(leaky.Fit(Fixed("Label")).Warns("by itself: 'Features[1]'."));
    }

    private static GamselOptions Fixed(string label) => new() { LabelColumnName = label, Lambda = 0.1, PathLength = 2 };

    private static string Cell(string kind, Random random) => kind switch
    {
        "number" => Invariant($"{random.Normal():F3}"),
        "constant" => "1",
        "date" => Invariant($"{new DateTime(2022, 1, 1).AddDays(random.Next(800)):yyyy-MM-dd}"),
        _ => $"reason {random.Next(5)}",
    };

    // The warnings of a file whose classes are of unequal sizes.
    private static string Warnings(int classes, Func<int, Random, string> suspect, bool isWeighted = false, int seed = 1)
    {
        var random = new Random(seed);
        IEnumerable<string> lines = Enumerable.Range(0, 800)
            .Select(_ => Math.Min(random.Next(classes), random.Next(classes)))
            .Select(y => Invariant($"{y},{y + random.Normal():F3},{suspect(y, random)},{1 + random.Next(4)}"));
        IDataView data = Churn.Load(["y,honest,suspect,weight", .. lines]);

        var ml = new MLContext(1);
        GamselOptions options = Fixed("y");
        options.ExampleWeightColumnName = isWeighted ? "weight" : null;
        TableEstimator table = ml.Transforms.FeaturizeTable();
        AdditiveModelParameters fit = classes == 2
            ? table.Append(ml.BinaryClassification.Trainers.Gamsel(options)).Fit(data).GetAdditiveModel()
            : table.Append(ml.MulticlassClassification.Trainers.Gamsel(options)).Fit(data).GetMulticlassAdditiveModel().Classes[0];
        string warnings = string.Join('\n', fit.Warnings);
        Assert.DoesNotContain("'honest'", warnings);
        return warnings;
    }
}

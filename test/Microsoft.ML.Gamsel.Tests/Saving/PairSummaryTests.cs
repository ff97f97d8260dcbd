using System.Text.RegularExpressions;
using Microsoft.ML.Gamsel.Pipeline.Models;
using Microsoft.ML.Gamsel.Scoring;
using static Microsoft.ML.Gamsel.Tests.Support.PairModels;

namespace Microsoft.ML.Gamsel.Tests.Saving;

public class PairSummaryTests
{
    [Fact]
    public void Pairs_are_ranked_among_the_terms_and_their_features_are_never_zero()
    {
        string[] expected =
        [
            "10000 rows used, 0 skipped",
            "22.0 degrees of freedom, 50.0% of deviance explained",
            "Bias 10 (Identity link)",
            "Feature|Status|P(effect)|P(curve)|Importance|Df|Slope|Random SD|Training range",
            "hour & dose|Pair|0.90|2.5|4.0",
            "hour|Nonlinear|1.7|2.0|00:00 to 23:00",
            "hour & colour|Pair|0.90|1.25|4.0",
            "colour & grade|Pair|0.90|0.559|4.0",
            "grade|Categorical|0.4|2.0|0.375|3 levels",
            "day|Linear|0.2|1.0|0.001|2020-01-01 to 2021-12-31",
            "dose & grade|Pair|0.90|0.0408|4.0|0.025",
            "colour|PairOnly|3 levels, 10% missing",
            "dose|PairOnly|0 to 4, 10% missing",
            "noise|Zero|0 to 1",
        ];
        AdditiveModelParameters model = Mixed.Load();
        Assert.Equal(expected, Lines(model));
        Assert.Equal(22, Assert.Single(model.Path.DegreesOfFreedom));
    }

    [Fact]
    public void A_hint_names_the_pair_its_share_and_the_option()
    {
        string hint = Lines((Mixed with { Pairs = null, PairHint = new(Hour, Dose, 0.62) }).Load())[^1];
        Assert.Matches("'hour & dose'.* 62% .*MaximumNumberOfPairs", hint);
    }

    [Fact]
    public void An_edited_model_lists_its_edits_and_no_figures_of_the_fit()
    {
        AdditiveModelParameters model = (Mixed with { Edits = ["Removed\n'noise'."] }).Load();
        Assert.Equal("|Removed 'noise'.", Lines(model)[^1]);
        Assert.DoesNotMatch("deviance|degrees of freedom", model.Summary());
        Assert.Empty(model.Path.DevianceExplained);
    }

    [Fact]
    public void A_period_is_shown_with_the_range()
    {
        FeatureInfo[] features = [Number("angle", 0, 0, 359) with { Period = 360 }];
        Assert.EndsWith("0 to 359, period 360", Lines(PairModels.Path(features, [], null).Load())[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_notebook_without_the_reports_package_shows_the_summary_and_names_the_package()
    {
        using var cell = new StringWriter();
        Assert.True(new NotebookFormatter().Format(Mixed.Load(), cell));
        Assert.Matches("(?s)<pre.*hour &amp; dose.*</pre>.*Microsoft.ML.Gamsel.Reports", cell.ToString());
    }

    [Theory]
    [InlineData("Time", -0.25, "2019-12-31 18:00")]
    [InlineData("Time", 366, "2021-01-01")]
    [InlineData("Time", 1e30, "1E+30")]
    [InlineData("Time", double.NaN, "NaN")]
    [InlineData("DayOfYear", 59, "Mar 1")]
    [InlineData("DayOfYear", 365, "Dec 31")]
    [InlineData("DayOfWeek", 0, "Mon")]
    [InlineData("DayOfWeek", 6, "Sun")]
    [InlineData("HourOfDay", 17.5, "17:30")]
    [InlineData("Boolean", 1, "true")]
    [InlineData("Number", 1, "1")]
    public void A_value_is_written_as_its_source_has_it(string kind, double x, string expected)
    {
        FeatureInfo feature = Number("x", 0, 0, 1, new FeatureSource("x", Enum.Parse<SourceKind>(kind), OriginDay: 18_262));
        Assert.Equal(expected, PairModels.Path([feature], [], null).Load().Terms[0].Format(x));
    }

    private static string[] Lines(AdditiveModelParameters model) =>
        Regex.Replace(model.Summary(), " {2,}", "|").Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
}

using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Integration;

// Permutation importance shuffles one slot at a time, which makes rows with no slot set and rows with two.
public class OneHotScoringTests
{
    private static readonly GamselOptions Options = new() { Lambda = 0.001, PathLength = 3, Tolerance = 1e-10 };

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Every_slot_that_is_set_adds_its_level(bool sparse, bool expanded)
    {
        IDataView data = Cities(Customers.CityEffects.Keys);
        IEstimator<ITransformer> trainer = _ml.Regression.Trainers.Gamsel(Options);
        ITransformer model = (expanded ? _ml.Transforms.SplineBasis("Features").Append(trainer) : trainer).Fit(data);
        AdditiveModelParameters fit = model.GetAdditiveModel();
        IReadOnlyList<LevelEffect> levels = fit.Terms[0].Levels;

        // Every choice of slots but the empty one.
        float[][] rows = [.. Enumerable.Range(1, 15).Select(bits => levels.Select((_, k) => (float)(bits >> k & 1)).ToArray())];
        double[] expected = [.. rows.Select(row => fit.Bias + levels.Sum(level => row[(int)level.Value] * level.Effect))];

        Assert.Equal(expected, model.Scores(new Table(rows, new float[15]) { IsSparse = sparse }).Select(x => (double)x), Close);
        Assert.Equal(expected, rows.Select(row => (double)fit.Score(row)), Close);
        Assert.Equal(expected, rows.Select(row => fit.Bias + fit.Explain(row).Sum(part => part.Effect)), Close);
        Assert.Equal(["Oslo", "Pune"], fit.Explain([1, 0, 0, 1]).Select(part => part.Level).Order());
    }

    [Fact]
    public void Permutation_importance_does_not_depend_on_the_order_of_the_levels()
    {
        // The mean over many shuffles, since a slot's shuffles differ with its place.
        string[] cities = [.. Customers.CityEffects.Keys];
        Assert.Equal(Importances(cities), Importances(cities.Reverse()).Reverse(), (a, b) => Math.Abs(a - b) < 0.15);

        double[] Importances(IEnumerable<string> order)
        {
            IDataView data = Cities(order);
            var model = _ml.Regression.Trainers.Gamsel(Options).Fit(data);
            return [.. _ml.Regression.PermutationFeatureImportance(model, data, permutationCount: 20)
                .Select(change => change.MeanSquaredError.Mean)];
        }
    }

    [Fact]
    public void Contributions_go_to_the_slots_that_are_set_and_a_missing_value_favours_none()
    {
        var model = _ml.Regression.Trainers.Gamsel(Options).Fit(Cities(["Oslo", "Lima"]));
        ShapeFunction city = model.Model.Terms[0];
        IDataView rows = new Table([[0, 0], [1, 1], [0, 1]], [0, 0, 0]).View(_ml);
        IDataView explained = _ml.Transforms.CalculateFeatureContribution(model, normalize: false).Fit(rows).Transform(rows);

        Assert.InRange(city.MissingEffect, 0.3, 1.5);
        Assert.Equal(
            [city.MissingEffect / 2, city.MissingEffect / 2, city.Evaluate(0), city.Evaluate(1), 0, city.Evaluate(1)],
            explained.GetColumn<float[]>("FeatureContributions").SelectMany(row => row, (_, value) => (double)value),
            Close);
    }

    private static bool Close(double expected, double actual) => Math.Abs(expected - actual) < 1e-5;

    // Cities that are not listed have no slot.
    private IDataView Cities(IEnumerable<string> order)
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Customers.Simulate(400));
        IDataView listed = _ml.Data.LoadFromEnumerable(order.Select(city => new Customer { City = city }));
        return _ml.Data.Cache(_ml.Transforms.Categorical.OneHotEncoding("Features", "City").Fit(listed).Transform(data));
    }
}

using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Integration;

public class BasisTransformerTests
{
    private readonly MLContext _ml = new(1);

    private IDataView Train => _ml.Data.LoadFromEnumerable(Customers.Simulate(400));

    // With a city that training has not seen, and values beyond the range and missing for the first time.
    private IDataView Test => _ml.Data.LoadFromEnumerable(Customers.Simulate(200, seed: 2).Select((row, i) =>
        i switch { 0 => row with { City = "Atlantis" }, 1 => row with { Age = 90 }, 2 => row with { Age = float.NaN }, _ => row }));

    [Fact]
    public void The_slots_are_named_after_features_and_levels()
    {
        IDataView expanded = Customers.Featurize(_ml)
            .Append(_ml.Transforms.SplineBasis("Basis", "Features", new BasisOptions { BasisSize = 3 }))
            .Fit(Train)
            .Transform(Train);
        string[] names = expanded.Schema["Basis"].SlotNames();

        Assert.Equal(["Age.linear", "Age.curve1", "Age.curve2"], names[..3]);
        Assert.Equal(Customers.CityEffects.Keys.Select(city => "City." + city).Order(), names[3..7].Order());
        Assert.Equal(["Income.linear", "Income.curve1", "Income.curve2", "Income.missing"], names[7..11]);
        Assert.Equal(18, names.Length);
    }

    [Fact]
    public void A_linear_trainer_fits_curves_on_the_output()
    {
        ITransformer model = Customers.Featurize(_ml)
            .Append(_ml.Transforms.SplineBasis("Features", options: new BasisOptions { BasisSize = 4 }))
            .Append(
                _ml.Regression.Trainers.Sdca(
                    new()
                    {
                        NumberOfThreads = 1,
                        L1Regularization = 0,
                        L2Regularization = 1e-3f,
                        MaximumNumberOfIterations = 100,
                    })).Fit(Train);
        IDataView scored = _ml.Reloaded(model, Train.Schema).Transform(_ml.Data.LoadFromEnumerable(Customers.Simulate(400, seed: 2)));

        // The noise alone gives 0.5, and a line in Age 1.3.
        Assert.InRange(_ml.Regression.Evaluate(scored).RootMeanSquaredError, 0.45, 0.6);
    }

    [Theory]
    [InlineData("Basis", false, Extrapolation.Linear)]
    [InlineData("Features", false, Extrapolation.Flat)]
    [InlineData("Features", true, Extrapolation.Linear)]
    public void Our_trainers_give_the_same_shapes_with_it_as_without(string column, bool binary, Extrapolation extrapolation)
    {
        var options = new GamselOptions
        {
            LabelColumnName = binary ? "Bought" : "Label",
            Lambda = 0.01,
            PathLength = 10,
            Tolerance = 1e-8,
            Extrapolation = extrapolation,
        };
        ITransformer plain = Customers.Featurize(_ml).Append(Trainer()).Fit(Train);
        options.FeatureColumnName = column;
        ITransformer expanded = Customers.Featurize(_ml)
            .Append(_ml.Transforms.SplineBasis(column, "Features", options))
            .AppendCacheCheckpoint(_ml)
            .Append(Trainer())
            .Fit(Train);

        Fitting.AssertClose(plain.Column(Test), expanded.Column(Test), 1e-5);
        Assert.Equal(Customers.Columns, expanded.GetAdditiveModel().Terms.Select(term => term.Name));
        Assert.All(plain.GetAdditiveModel().Terms.Zip(expanded.GetAdditiveModel().Terms), pair =>
        {
            (ShapeFunction a, ShapeFunction b) = pair;
            Assert.Equal((a.Status, a.Slot, a.Minimum, a.Maximum), (b.Status, b.Slot, b.Minimum, b.Maximum));
            Assert.Equal(a.Levels.Select(level => level.Name), b.Levels.Select(level => level.Name));
            Assert.All([double.NaN, 0, 1, 2, 3, 30, 55, 120], x => Assert.Equal(a.Evaluate(x), b.Evaluate(x), 1e-4));
        });

        IEstimator<ITransformer> Trainer() => binary
            ? _ml.BinaryClassification.Trainers.Gamsel(options)
            : _ml.Regression.Trainers.Gamsel(options);
    }

    [Fact]
    public void A_loaded_transformer_still_hands_over_its_bases_and_a_changed_output_does_not()
    {
        IDataView data = Customers.Featurized(_ml, 200);
        IDataView expanded = _ml.Reloaded(
            _ml.Transforms.SplineBasis("Features", options: new BasisOptions { BasisSize = 3 }).Fit(data),
            data.Schema).Transform(data);
        GamselTrainer trainer = _ml.Regression.Trainers.Gamsel(new GamselOptions { Lambda = 0.05, PathLength = 3 });

        ITransformer model = _ml.Reloaded(trainer.Fit(expanded), expanded.Schema);
        Assert.Equal(Customers.Columns, model.GetAdditiveModel().Terms.Select(term => term.Name));
        Assert.Equal(18, _ml.Transforms.NormalizeMinMax("Features").Append(trainer).Fit(expanded).GetAdditiveModel().Terms.Count);
    }

    [Fact]
    public void Validation_data_that_other_bases_expanded_are_refused()
    {
        IDataView data = Customers.Featurized(_ml, 200), other = Customers.Featurized(_ml, 200, seed: 2);
        BasisEstimator estimator = _ml.Transforms.SplineBasis("Features");
        BasisTransformer bases = estimator.Fit(data);
        GamselTrainer trainer = _ml.Regression.Trainers.Gamsel();

        Assert.Contains(
            "same fitted transforms",
            Assert.Throws<ArgumentException>(() => trainer.Fit(bases.Transform(data), estimator.Fit(other).Transform(other)))
                .Message);
        Assert.Equal(
            TermStatus.Nonlinear,
            trainer.Fit(bases.Transform(data), _ml.Reloaded(bases, data.Schema).Transform(other)).Model.Term("Age").Status);
    }

    [Fact]
    public void Validation_data_whose_levels_or_classes_are_in_another_order_are_refused()
    {
        IDataView data = Customers.Featurized(_ml, 100), reversed = _ml.Data.LoadFromEnumerable(
            Customers.Simulate(100).OrderBy(row => row.City + row.Tier, StringComparer.Ordinal));
        Assert.Contains(
            "'Features'",
            Assert.Throws<ArgumentException>(() =>
                _ml.Regression.Trainers.Gamsel().Fit(data, Customers.Featurize(_ml).Fit(reversed).Transform(reversed))).Message);

        IDataView rising = Keyed(["high", "low", "middle"]), falling = Keyed(["middle", "low", "high"]);
        Assert.Contains(
            "'Tier'",
            Assert.Throws<ArgumentException>(() => _ml.MulticlassClassification.Trainers.Gamsel("Tier").Fit(rising, falling))
                .Message);

        IDataView Keyed(string[] order) => _ml.Transforms.Conversion.MapValueToKey("Tier")
            .Fit(_ml.Data.LoadFromEnumerable(order.Select(tier => new Customer { Tier = tier })))
            .Transform(data);
    }

    [Fact]
    public async Task A_saved_chain_is_the_same_in_another_process()
    {
        ITransformer model = Customers.Featurize(_ml)
            .Append(_ml.Transforms.SplineBasis("Features"))
            .Append(_ml.Regression.Trainers.Gamsel())
            .Fit(Train);
        string file = Path.GetTempFileName();
        try
        {
            _ml.Model.Save(model, Train.Schema, file);
            Assert.Equal(Reloading.Describe(model), await Reloading.DescribeInAnotherProcess(file));
            Assert.Equal(TermStatus.Nonlinear, model.GetAdditiveModel().Term("Age").Status);
        }
        finally
        {
            File.Delete(file);
        }
    }
}

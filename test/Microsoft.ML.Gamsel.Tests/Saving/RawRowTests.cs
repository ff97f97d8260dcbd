using System.Data;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Tests.Integration;

namespace Microsoft.ML.Gamsel.Tests.Saving;

/// <summary>A model's JSON scores a table's rows by itself.</summary>
public class RawRowTests
{
    private static readonly IDataView Data = Churn.Load(Churn.Lines);
    private static readonly ITransformer Pipeline = Churn.Train(Data);
    private static readonly AdditiveModel Model = AdditiveModel.FromJson(Pipeline.GetAdditiveModel().ToJson());

    private readonly MLContext _ml = new(1);

    [Fact]
    public void Every_kind_of_row_gives_the_pipelines_score_and_explanation()
    {
        var typed = new Dictionary<string, object>
        {
            ["SIGNED_UP"] = new DateOnly(2022, 10, 26),
            ["plan"] = Plan.Family,
            ["region"] = "West",
            ["age"] = (byte)59,
            ["monthly_fee"] = 23.38m,
            ["support_calls"] = 3UL,
            ["autopay"] = true,
            ["devices"] = 5f,
            ["ignored"] = new[] { 1 },
        };
        string json = JsonSerializer.Serialize(typed).Replace("\"plan\":0", "\"plan\":\"Family\"");
        using var table = new DataTable();
        table.Columns.AddRange([.. typed.Select(cell => new DataColumn(cell.Key, typeof(object)))]);
        table.Rows.Add([.. typed.Values]);
        using DataTableReader reader = table.CreateDataReader();
        reader.Read();
        RawRow[] rows =
            [RawRow.From(typed), RawRow.From(JsonElement.Parse(json)), RawRow.From(JsonNode.Parse(json).AsObject()), RawRow.From(reader)];

        Assert.Equal(Churn.Scores(Pipeline, Data), Rows(Churn.Lines).Select(Model.Score));
        Assert.All(rows, row => Assert.Equal(Churn.Scores(Pipeline, Data)[0], Model.Score(row)));
        Assert.Equal(
            Model.Explain(Churn.Vectors(Pipeline, Data)[0]).Select(part => $"{part}"), Model.Explain(rows[0]).Select(part => $"{part}"));
    }

    [Theory]
    [InlineData("plan", "Gold", UnusualKind.UnseenLevel)]
    [InlineData("plan", "", UnusualKind.NewlyMissing)]
    [InlineData("monthly_fee", "NA", UnusualKind.NewlyMissing)]
    [InlineData("signed_up", "", UnusualKind.NewlyMissing)]
    [InlineData("monthly_fee", "2338", UnusualKind.FarOutsideRange)]
    [InlineData("signed_up", "2002-10-26", UnusualKind.FarOutsideRange)]
    [InlineData("support_calls", "", null)]
    [InlineData("age", "17", null)]
    public void It_says_what_training_never_met(string column, string text, UnusualKind? kind)
    {
        IReadOnlyList<UnusualValue> found = Model.Inspect(Rows(Churn.With(column, (_, _) => text))[0]);

        Assert.Equal(kind is null ? [] : [(column, kind.Value, text)], found.Select(value => (value.Column, value.Kind, value.Text)));
        Assert.All(Rows(Churn.Lines), row => Assert.Empty(Model.Inspect(row)));
    }

    [Fact]
    public void A_bad_row_is_refused_with_its_column_but_one_with_no_effect_is_not_read()
    {
        RawRow without = Rows([.. Churn.Lines.Select(line => line.Replace("monthly_fee", "fee"))])[0];
        RawRow word = Rows(Churn.With("monthly_fee", (_, _) => "free"))[0];

        Assert.Contains("'monthly_fee', which the row lacks", Assert.Throws<ArgumentException>(() => Model.Score(without)).Message);
        Assert.Contains("'monthly_fee' has the value 'free'", Assert.Throws<InvalidOperationException>(() => Model.Score(word)).Message);
        Assert.Contains(
            "'signed_up' holds a list",
            Assert.Throws<InvalidOperationException>(() => Model.Score(RawRow.From(JsonElement.Parse("{\"signed_up\":[1]}")))).Message);
        Assert.Contains(
            "several columns",
            Assert.Throws<ArgumentException>(() => Model.Score(RawRow.From(JsonElement.Parse("{\"Signed_up\":1,\"SIGNED_UP\":1}"))))
                .Message);
        Assert.Throws<ArgumentException>("json", () => RawRow.From(JsonElement.Parse("[]")));
        Assert.Equal(Model.RemoveTerm("monthly_fee").Score(word), Model.RemoveTerm("monthly_fee").Score(without));
    }

    [Fact]
    public void An_offset_a_weight_a_pair_and_an_edit_hold_together()
    {
        string[] lines =
        [
            "claims;weight;offset;zone;load",
            .. Enumerable.Range(0, 200).Select(i => $"{i % 4 + i % 3};{1 + i % 2};0,{i % 7};z{i % 3};{i % 40},5 t"),
        ];
        GamselOptions options = Churn.Quick("claims");
        (options.Family, options.ExampleWeightColumnName, options.OffsetColumnName) = (RegressionFamily.Poisson, "weight", "offset");
        options.Pairs.Add(new() { First = "zone", Second = "load" });
        ITransformer trained = _ml.Transforms.FeaturizeTable().Append(_ml.Regression.Trainers.Gamsel(options)).Fit(Churn.Load(lines));
        AdditiveModelParameters edited = trained.GetAdditiveModel().SetLevelEffect("zone", null, 0.5);
        lines = ["offset;zone;load", "0,5;z1;3 t", "1,234;new;7,5", "0;;"];

        Assert.Equal(Churn.Scores(_ml.Model.WithAdditiveModel(trained, edited), Churn.Load(lines)), Rows(lines, ';').Select(edited.Score));
    }

    [Fact]
    public void A_model_of_another_pipeline_reads_columns_named_as_its_terms()
    {
        Customer[] customers = [.. Customers.Simulate(200)];
        ITransformer model = Customers.Featurize(_ml)
            .Append(_ml.Regression.Trainers.Gamsel(Churn.Quick("Label")))
            .Fit(_ml.Data.LoadFromEnumerable(customers));
        customers = [.. customers.Where(one => !float.IsNaN(one.Age + one.Income + one.Noise)), customers[0] with { City = "Oslo " }];

        Assert.Equal(
            Churn.Scores(model, _ml.Data.LoadFromEnumerable(customers)),
            customers
                .Select(one => RawRow.From(typeof(Customer).GetProperties().ToDictionary(own => own.Name, own => own.GetValue(one))))
                .Select(model.GetAdditiveModel().Score));
    }

    [Fact]
    public void The_plan_outlives_a_basis_transformer_but_not_a_normalizer()
    {
        ITransformer expanded = After(_ml.Transforms.SplineBasis("Features"));
        AdditiveModelParameters normalized = After(_ml.Transforms.NormalizeMinMax("Features")).GetAdditiveModel();

        Assert.Equal(
            Churn.Scores(expanded, Data), Rows(Churn.Lines).Select(expanded.GetAdditiveModel().Score), (x, y) => Math.Abs(x - y) < 1e-4);
        Assert.Contains("normalizer", Assert.Throws<InvalidOperationException>(() => normalized.Score(Rows(Churn.Lines)[0])).Message);

        ITransformer After(IEstimator<ITransformer> step) => _ml.Transforms.FeaturizeTable("age", "fold")
            .Append(step)
            .Append(_ml.Regression.Trainers.Gamsel(Churn.Quick("age")))
            .Fit(Data);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_multiclass_model_has_one_JSON_and_is_explained_and_edited(bool hasBases)
    {
        IEstimator<ITransformer> table =
            _ml.Transforms.FeaturizeTable("fold", "plan").Append(_ml.Transforms.Conversion.MapValueToKey("plan"));
        ITransformer trained = _ml.Reloaded(
            (hasBases ? table.Append(_ml.Transforms.SplineBasis("Features")) : table)
                .Append(_ml.MulticlassClassification.Trainers.Gamsel(Churn.Quick("plan")))
                .Append(_ml.Transforms.Conversion.MapKeyToValue("Predicted", "PredictedLabel"))
                .Fit(Data),
            Data.Schema);
        MulticlassAdditiveModelParameters fit = trained.GetMulticlassAdditiveModel();
        MulticlassAdditiveModelParameters edited = fit.Edit(one => one.RemoveTerm("monthly_fee"), "Plus");
        ITransformer changed = _ml.Reloaded(_ml.Model.WithMulticlassAdditiveModel(trained, edited), Data.Schema);
        var json = MulticlassAdditiveModel.FromJson(fit.ToJson(includePath: false));
        RawRow[] rows = Rows(Churn.Lines);

        AssertScores(trained, json.Score);
        AssertScores(changed, MulticlassAdditiveModel.FromJson(edited.ToJson()).Score);
        Assert.Equal(
            rows.Select(edited.Score).Select(shares => edited.ClassNames[Array.IndexOf(shares, shares.Max())]),
            changed.Transform(Data).GetColumn<string>("Predicted"));
        Assert.Equal(fit.ClassNames.Select(name => name == "Plus" ? 1 : 0), edited.Classes.Select(one => one.Edits.Count));
        Assert.Equal(fit.ToJson(), MulticlassAdditiveModelParameters.FromJson(fit.ToJson()).ToJson());
        Assert.All(
            json.Classes.Zip(json.Explain(rows[0])),
            one => Assert.Equal(one.First.Score(rows[0]), one.First.Bias + one.Second.Sum(part => part.Effect), 1e-5));
        Assert.Contains("Did you mean 'Plus'", Assert.Throws<ArgumentException>(() => fit.Edit(one => one, "plus")).Message);
        Assert.Throws<ArgumentException>("edit", () => json.Edit(_ => Model));
        Assert.Contains(
            "MulticlassAdditiveModel.FromJson", Assert.Throws<InvalidDataException>(() => AdditiveModel.FromJson(fit.ToJson())).Message);
        Assert.Contains(
            "with AdditiveModel.FromJson",
            Assert.Throws<InvalidDataException>(() => MulticlassAdditiveModel.FromJson(fit.Classes[0].ToJson())).Message);

        void AssertScores(ITransformer model, Func<RawRow, float[]> score) => Assert.Equal(
            model.Transform(Data).GetColumn<float[]>("Score").SelectMany(row => row), rows.SelectMany(score), (x, y) =>
                Math.Abs(x - y) < 1e-4);
    }

    internal static RawRow[] Rows(string[] lines, char separator = ',') =>
        [.. lines[1..].Select(line => RawRow.From(lines[0].Split(separator).Zip(line.Split(separator)).ToDictionary()))];

    private enum Plan
    {
        Family,
    }
}

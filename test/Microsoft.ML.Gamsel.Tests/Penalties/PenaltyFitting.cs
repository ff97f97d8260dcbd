namespace Microsoft.ML.Gamsel.Tests.Penalties;

internal static class PenaltyFitting
{
    /// <summary>Every method, by the name that theories know it by.</summary>
    public static TheoryData<string> Methods =>
        ["Pam1", "Pam2", "Scad", "Mcp", "SparsitySmoothness", "Cosso", "AdaptiveCosso", "DoublePenalty"];

    public static AdditiveTrainerOptions Options(string method) => method switch
    {
        "Pam1" or "Pam2" => new PamOptions { Variant = Enum.Parse<PamVariant>(method) },
        "AdaptiveCosso" => new SpamOptions { Penalty = SpamPenalty.Cosso, AdaptivePower = 2 },
        _ => new SpamOptions { Penalty = Enum.Parse<SpamPenalty>(method) },
    };

    /// <summary>Sets the basis of <see cref="PlainSpline"/>, and a tight tolerance.</summary>
    public static T Exact<T>(this T options, double? lambda)
        where T : AdditiveTrainerOptions
    {
        (options.BasisSize, options.CompressTails, options.Tolerance, options.Lambda) = (PlainSpline.Size, false, 1e-9, lambda);
        return options;
    }

    public static IEstimator<ITransformer> Trainer(this AdditiveTrainerOptions options, MLContext ml, bool isBinary = false) =>
        (options, isBinary) switch
        {
            (PamOptions pam, false) => ml.Regression.Trainers.Pam(pam),
            (PamOptions pam, true) => ml.BinaryClassification.Trainers.Pam(pam),
            (_, false) => ml.Regression.Trainers.Spam((SpamOptions)options),
            _ => ml.BinaryClassification.Trainers.Spam((SpamOptions)options),
        };

    public static AdditiveModelParameters FitTo(this AdditiveTrainerOptions options, Table table)
    {
        var ml = new MLContext(1);
        options.ExampleWeightColumnName = table.Weights is null ? null : "Weight";
        return options.Trainer(ml, table.IsBinary).Fit(table.View(ml)).GetAdditiveModel();
    }

    /// <summary>Weighted rows whose features differ in unit and in skew, and of which two are correlated.</summary>
    public static Table Uneven(int seed, bool isBinary, int rows = 150)
    {
        Table table = isBinary ? Table.Classification(rows, 5, seed) : Table.Regression(rows, 5, seed);
        return table.WithColumn(1, (x, _) => 40 * x + 7)
            .WithColumn(2, (x, _) => MathF.Exp(x / 2))
            .WithColumn(3, (x, i) => x + table.X[i][0])
            with
        { Weights = [.. Enumerable.Range(0, rows).Select(i => 1f + i % 3)] };
    }
}

using Microsoft.ML.Gamsel.Pipeline.Training;

namespace Microsoft.ML.Gamsel;

/// <summary>Options for <see cref="SpamTrainer"/> and <see cref="SpamBinaryTrainer"/>.</summary>
public sealed class SpamOptions : AdditiveTrainerOptions
{
    /// <summary>The paper's estimator, with one stage. A positive or null <see cref="AdditiveTrainerOptions.AdaptivePower"/> gives the adaptive group lasso.</summary>
    public SpamOptions() => AdaptivePower = 0;

    /// <summary>The penalty on each function. Only the spline series takes another than the default.</summary>
    public SpamPenalty Penalty { get; set; }

    /// <summary>The multiple of lambda at which SCAD (above 2) or MCP (above 1) stops shrinking. Null is 3.7 for SCAD and 3 for MCP.</summary>
    public double? Concavity { get; set; }

    /// <summary>The weight of roughness in the sparsity-smoothness penalty. Null chooses it.</summary>
    public double? Smoothness { get; set; }

    internal override FitMethod CreateMethod() => new SeriesMethod(this);

    private protected override void Validate()
    {
        base.Validate();
        Check.Defined<SpamPenalty>(Penalty, nameof(Penalty));
        SeriesMethod.Validate(this);
        Check.Between(Concavity, Penalty == SpamPenalty.Scad ? 2 : 1, double.PositiveInfinity, nameof(Concavity));
        Check.Range(Smoothness, 0, double.MaxValue, nameof(Smoothness));
    }
}

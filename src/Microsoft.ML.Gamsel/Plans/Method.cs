using static Microsoft.ML.Gamsel.Plans.MethodOptions;

namespace Microsoft.ML.Gamsel.Plans;

/// <summary>The options that only some methods have a use for.</summary>
[Flags]
internal enum MethodOptions
{
    None = 0,

    /// <summary>Rows that are held out.</summary>
    Folds = 1,

    /// <summary>A path of models, and what chooses a step of it.</summary>
    Path = 1 << 1,

    /// <summary>One lambda.</summary>
    Lambda = 1 << 2,

    /// <summary>The last lambda over the first.</summary>
    Depth = 1 << 3,
    AdaptivePower = 1 << 4,
    DegreesOfFreedom = 1 << 5,

    /// <summary>A feature's penalty weight other than 0 and 1.</summary>
    PenaltyWeight = 1 << 6,

    /// <summary>Any loss but squared error.</summary>
    Families = 1 << 7,
    MonotoneLines = 1 << 8,
    MonotoneCurves = 1 << 9,
    Concavity = 1 << 10,
    Smoothness = 1 << 11,

    Steps = Folds | Path,
    Lambdas = Steps | Lambda | Depth,
    Monotone = MonotoneLines | MonotoneCurves,

    /// <summary>What a weighted penalty on the path solver gets with no work of its own.</summary>
    OfPathSolver = Lambdas | AdaptivePower | PenaltyWeight | Families | MonotoneLines,

    /// <summary>What the terms' evidence heeds.</summary>
    OfEvidence = Folds | DegreesOfFreedom | PenaltyWeight | Families | Monotone,
}

/// <summary>A way to fit, and the table of what each one accepts. Any other option that is set is refused.</summary>
/// <param name="Name">As in "does not apply to PAM".</param>
/// <param name="Accepts">The options that it heeds.</param>
internal sealed record Method(string Name, MethodOptions Accepts)
{
    public static readonly Method Default = new("GAMSEL with statuses from evidence", OfEvidence | Steps | Depth);
    public static readonly Method SpikeSlab = new("SpikeSlab", OfEvidence);
    public static readonly Method Gamsel = new("GAMSEL", OfPathSolver | DegreesOfFreedom | Monotone);
    public static readonly Method GroupLasso = new("SpAM with the Penalty GroupLasso", OfPathSolver | DegreesOfFreedom | Monotone);
    public static readonly Method Scad = new("SpAM with the Penalty Scad", OfPathSolver | Concavity | Monotone);
    public static readonly Method Mcp = new("SpAM with the Penalty Mcp", OfPathSolver | Concavity | Monotone);
    public static readonly Method Sparsity = new("SpAM with the Penalty SparsitySmoothness", OfPathSolver | Smoothness | Monotone);
    public static readonly Method Cosso = new("SpAM with the Penalty Cosso", OfPathSolver);
    public static readonly Method DoublePenalty = new("SpAM with the Penalty DoublePenalty", Families);
    public static readonly Method Pam1 = new("PAM", OfPathSolver);
    public static readonly Method Pam2 = new("PAM with the Variant Pam2", Lambdas | PenaltyWeight | MonotoneLines);
    public static readonly Method Boosting = new("boosting", Steps | Families);
    public static readonly Method Stepwise = new("stepwise search", Steps | Lambda | Families | DegreesOfFreedom | PenaltyWeight);

    /// <summary>Whether the single terms come from evidence, and not from a paper's own estimator.</summary>
    public bool WeighsEvidence => this == Default || this == SpikeSlab;

    public bool Has(MethodOptions use) => (Accepts & use) == use;

    /// <exception cref="ArgumentException">The method has no use for an option that is set.</exception>
    public void Require(MethodOptions use, string option, string where = "") => Check.That(
        Has(use),
        option,
        $"is set{where}, but does not apply to {Name}",
        "Leave it out, or choose a trainer or penalty that takes it.");
}

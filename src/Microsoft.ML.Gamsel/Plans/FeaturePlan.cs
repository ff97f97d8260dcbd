using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Plans;

/// <summary>The options of each feature of a vector, with the defaults that depend on the data.</summary>
internal sealed class FeaturePlan
{
    // Larger bases pay where each column has rows to itself. A Gram matrix costs the square of all columns, so they
    // share a budget.
    private const int SmallestDefaultSize = 10;
    private const int LargestDefaultSize = 20;
    private const int RowsPerColumn = 5;
    private const int ColumnBudget = 400;

    // A size that only makes room for some degrees of freedom stops here.
    private const int LargestImpliedSize = 40;

    // The default ridge leaves a term this share of its size as degrees of freedom, which tames only its roughest curves.
    private const double DefaultFreedomShare = 0.9;
    private const double MostBasisBytes = 4L << 30;

    private static readonly FeatureOptions None = new();
    private readonly FeatureOptions[] _features;
    private readonly double?[] _periods;

    /// <exception cref="ArgumentException">An entry picks no feature or one twice, or asks what it cannot give.</exception>
    public FeaturePlan(BasisSettings shared, IList<FeatureOptions> entries, FeatureSlots[] inputs)
    {
        Shared = shared;
        _features = Array.ConvertAll(inputs, _ => None);
        Dictionary<string, int> byName =
            entries.Count == 0 ? [] : inputs.Index().ToDictionary(input => input.Item.Name, input => input.Index);
        foreach ((int i, FeatureOptions own) in entries.Index())
        {
            string path = $"Features[{i}]";
            int j = own.Name is null ? FindSlot(own.Index!.Value, inputs, path) : FindName(own.Name, byName, path);
            Check.That(_features[j] == None, path, $"is the second entry for '{inputs[j].Name}'", "Merge the two.");
            CheckEntry(own, inputs[j], path);
            _features[j] = own;
        }

        // Slopes vary around their feature's line, and a group is no identifier however few its rows.
        Random = RandomGroup.Of(_features, inputs, name => FindName(name, byName, nameof(FeatureOptions.RandomSlopes)));
        foreach (int j in Random?.Slopes.Append(Random.Feature) ?? [])
        {
            _features[j] = _features[j].Copy();
            _features[j].AlwaysKeep = true;
        }

        Categorical = [.. inputs.Select((input, j) => input.OneHotSlots > 0 || _features[j].Categorical || IsRandomGroup(j))];
        _periods = [.. inputs.Select((input, j) => Cycles.PeriodOf(_features[j], input, shared))];

        // Each function of a basis has four doubles for each of its pieces.
        double size = shared.BasisSize ?? SmallestDefaultSize;
        Check.That(
            4 * sizeof(double) * size * (size + 2) * Categorical.Count(levels => !levels) <= MostBasisBytes,
            nameof(shared.BasisSize),
            $"of {size} on {inputs.Length} features needs more than the limit of 4 GB for the bases",
            "Use a smaller size or fewer features.");
    }

    public BasisSettings Shared { get; }

    public bool[] Categorical { get; }

    /// <summary>Null unless a feature has random effects.</summary>
    public RandomGroup? Random { get; }

    /// <summary>The feature's own entry, or an empty one.</summary>
    public FeatureOptions this[int feature] => _features[feature];

    /// <summary>Whether the feature's levels have random effects. It then has no term in the design.</summary>
    public bool IsRandomGroup(int feature) => Random?.Feature == feature;

    /// <summary>Takes remainders of cycles and marks random groups, before anything else sees the rows.</summary>
    /// <param name="blocks">As they are read.</param>
    /// <param name="isExpanded">Whether a basis transformer expanded the features.</param>
    public IEnumerable<RowBlock> Prepare(IEnumerable<RowBlock> blocks, bool isExpanded)
    {
        string? option = _features.Select(own => own.OptionOfTrainersOnly).FirstOrDefault(name => name is not null);
        if (isExpanded && option is not null)
        {
            string cause = "is set, but a basis transformer has expanded the features, and left out the values that it needs";
            Check.That(false, option, cause, "Give the trainer the features themselves.");
        }

        blocks = Cycles.Wrap(blocks, this);
        return Random is null ? blocks : blocks.Select(Random.Mark);
    }

    /// <summary>Leaves out a feature that the data show to be of no use. Its settings stay, to be checked like any.</summary>
    public void Exclude(int feature)
    {
        _features[feature] = _features[feature].Copy();
        _features[feature].Exclude = true;
    }

    /// <summary>The entry of a term's feature. Entries speak of single features, so a term of several has none.</summary>
    public FeatureOptions Of(Term term) => term.Inputs is [int feature] ? _features[feature] : None;

    /// <summary>The degrees of freedom of a feature whose basis was asked to have this size.</summary>
    public double DegreesOfFreedom(FeatureOptions own, int size) =>
        own.DegreesOfFreedom ?? Shared.DegreesOfFreedom ?? Math.Max(1, DefaultFreedomShare * size);

    /// <summary>Whether the user set the feature's degrees of freedom.</summary>
    public bool HasDegreesOfFreedom(FeatureOptions own) => (own.DegreesOfFreedom ?? Shared.DegreesOfFreedom) is not null;

    /// <summary>Whether the user set the feature's basis size.</summary>
    public bool HasSize(FeatureOptions own) => (own.BasisSize ?? Shared.BasisSize) is not null;

    /// <summary>Whether the feature may have no curve.</summary>
    public bool IsAtMostLinear(FeatureOptions own) =>
        own.AtMostLinear || (own.Knots is null && (own.BasisSize ?? Shared.BasisSize) == 1);

    /// <param name="profile">The data.</param>
    /// <param name="defaultSize">Replaces the size that the data would give.</param>
    public BasisRequest[] Requests(DataProfile profile, int? defaultSize = null)
    {
        int automatic = Shared.BasisSize ?? defaultSize ?? AutomaticSize(profile);
        return [.. _features.Zip(_periods, (own, period) =>
        {
            bool hasEnds = period is null;
            BasisKind kind = hasEnds ? own.Basis ?? Shared.Basis : BasisKind.NaturalSpline;
            int size = SizeOf(own, kind, automatic);
            bool isFixed = HasSize(own) || own.Knots is not null || HasDegreesOfFreedom(own);
            bool isExact = Shared.IsExact || (Shared.IsOfPaper && isFixed);
            bool isMonotone = own.Monotonicity != Monotonicity.None;
            Extrapolation tails = own.Extrapolation ?? Shared.Extrapolation;
            bool isTamed = Shared is { IsExact: false, HasLogLink: true } && tails == Extrapolation.Automatic && hasEnds;
            return new BasisRequest
            {
                Kind = kind,
                Size = size,
                LeastSize = isFixed ? null : SmallestDefaultSize,

                // A special value could break a monotone shape, which cannot swing in a gap anyway.
                Adapts = !isExact && !isMonotone && hasEnds,
                DegreesOfFreedom = DegreesOfFreedom(own, size),
                CompressTails = Shared.CompressTails,
                Knots = own.Knots,
                KnotPlacement = own.KnotPlacement ?? Shared.KnotPlacement,
                IsMonotone = isMonotone,
                Clamps = isTamed || (hasEnds && tails == Extrapolation.Flat),
                CutsEmptyTails = isTamed && !isExact && own.Knots is null,
                Period = period,
            };
        })];
    }

    private static bool IsPolynomial(BasisKind kind) => kind is BasisKind.PseudoSpline or BasisKind.Polynomial;

    private static int FindName(string name, Dictionary<string, int> byName, string path)
    {
        if (!byName.TryGetValue(name, out int feature))
        {
            string cause = $"names the feature '{name}', which is not in the feature vector";
            Check.That(false, path, cause, $"Use one of: {Names.List(byName.Keys)}.");
        }

        return feature;
    }

    private static int FindSlot(int slot, FeatureSlots[] inputs, string path)
    {
        int size = End(inputs[^1]);
        Check.That(slot < size, path, $"has the index {slot}, which is past the feature vector", $"Use one below {size}.");
        return Array.FindIndex(inputs, input => slot < End(input));

        static int End(FeatureSlots input) => input.Slot + Math.Max(input.OneHotSlots, 1);
    }

    private void CheckEntry(FeatureOptions own, FeatureSlots input, string path)
    {
        bool isCategorical = own.Categorical || own.IsRandom || input.OneHotSlots > 0;
        Check.That(
            !isCategorical || own is { Monotonicity: Monotonicity.None, AtMostLinear: false, Knots: null, FinitePeriod: null },
            path,
            $"asks for a line, knots, a period or a monotone shape of '{input.Name}', which is categorical",
            "Remove that setting, or pass the feature as a number.");
        Check.That(
            own.FinitePeriod is null || !IsAtMostLinear(own),
            path,
            $"gives '{input.Name}' a period, but a BasisSize of 1 allows only lines, and a cycle has none",
            "Give this feature a larger BasisSize.");
        if (own.FinitePeriod is null && IsPolynomial(own.Basis ?? Shared.Basis))
            Check.Range(own.BasisSize ?? Shared.BasisSize, 1, OrthogonalPolynomials.HighestDegree, $"{path}.BasisSize");
    }

    private int SizeOf(FeatureOptions own, BasisKind kind, int automatic)
    {
        if (own.Exclude)
            return 0;
        if (IsAtMostLinear(own))
            return 1;
        if ((own.BasisSize ?? own.Knots?.Length + 1 ?? Shared.BasisSize) is int given)
            return given;
        int size = (own.DegreesOfFreedom ?? Shared.DegreesOfFreedom) is double freedom
            ? (int)Math.Clamp(Math.Ceiling(freedom) + 1, SmallestDefaultSize, LargestImpliedSize)
            : automatic;

        // Polynomials of a higher degree swing too widely to be a default.
        return IsPolynomial(kind) ? Math.Min(size, SmallestDefaultSize) : size;
    }

    private int AutomaticSize(DataProfile profile)
    {
        int numeric = Math.Max(_features.Where((own, j) => !Categorical[j] && !own.Exclude).Count(), 1);
        int affordable = Math.Min(LargestDefaultSize, ColumnBudget / numeric);
        if (affordable <= SmallestDefaultSize)
            return SmallestDefaultSize;
        return Math.Clamp(profile.Sample.CountDistinctRows() / RowsPerColumn / numeric, SmallestDefaultSize, affordable);
    }
}

using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>The options of each feature of a vector, with the defaults that depend on the data.</summary>
internal sealed class FeaturePlan
{
    private const int SmallestDefaultSize = 10, LargestDefaultSize = 20, ColumnBudget = 400, RowsPerColumn = 5;
    private const double MostBasisBytes = 4L << 30;
    private static readonly FeatureOptions None = new();

    private readonly BasisOptions _options;
    private readonly FeatureOptions[] _features;

    /// <exception cref="ArgumentException">An entry picks no feature or one twice, or asks what its feature cannot give.</exception>
    public FeaturePlan(BasisOptions options, FeatureSlots[] inputs)
    {
        (_options, _features) = (options, Array.ConvertAll(inputs, _ => None));
        Dictionary<string, int> byName = options.Features.Count == 0 ? [] : inputs.Index().ToDictionary(input => input.Item.Name, input => input.Index);
        foreach ((int i, FeatureOptions own) in options.Features.Index())
        {
            string path = $"Features[{i}]";
            int j = own.Name is not null ? byName.GetValueOrDefault(own.Name, -1) : Array.FindIndex(inputs, input => own.Index < input.Slot + Math.Max(input.OneHotSlots, 1));
            if (j < 0)
            {
                Check.That(own.Name is null, path, $"names the feature '{own.Name}', which is not in the feature vector", $"Use one of: {Names.List(byName.Keys)}.");
                Check.That(false, path, $"has the index {own.Index}, which is past the feature vector", $"Use one below {inputs[^1].Slot + Math.Max(inputs[^1].OneHotSlots, 1)}.");
            }

            Check.That(_features[j] == None, path, $"is the second entry for '{inputs[j].Name}'", "Merge the two.");
            Check.That(
                !(own.Categorical || inputs[j].OneHotSlots > 0) || own is { Monotonicity: Monotonicity.None, AtMostLinear: false, Knots: null },
                path, $"asks for a line, knots or a monotone shape of '{inputs[j].Name}', which is categorical", "Remove that setting, or pass the feature as a number.");
            if ((own.Basis ?? options.Basis) is BasisKind.PseudoSpline or BasisKind.Polynomial)
                Check.Range(own.BasisSize ?? options.BasisSize, 1, OrthogonalPolynomials.HighestDegree, $"{path}.BasisSize");
            _features[j] = own;
        }

        Categorical = [.. inputs.Select((input, j) => input.OneHotSlots > 0 || _features[j].Categorical)];
        double size = options.BasisSize ?? SmallestDefaultSize;
        Check.That(
            32 * size * (size + 2) * Categorical.Count(levels => !levels) <= MostBasisBytes, nameof(options.BasisSize),
            $"of {size} on {inputs.Length} features needs more than the limit of 4 GB for the bases", "Use a smaller size or fewer features.");
    }

    public bool[] Categorical { get; }

    /// <summary>The feature's own entry, or an empty one.</summary>
    public FeatureOptions this[int feature] => _features[feature];

    /// <summary>The degrees of freedom of a feature whose basis was asked to have this size.</summary>
    public double DegreesOfFreedom(int feature, int size) => _features[feature].DegreesOfFreedom ?? _options.DegreesOfFreedom ?? Math.Max(1, 0.9 * size);

    /// <summary>Whether the user set the feature's degrees of freedom.</summary>
    public bool HasDegreesOfFreedom(int feature) => (_features[feature].DegreesOfFreedom ?? _options.DegreesOfFreedom) is not null;

    /// <summary>Whether the feature may have no curve.</summary>
    public bool IsAtMostLinear(int feature) => _features[feature] is var own && (own.AtMostLinear || (own.Knots is null && (own.BasisSize ?? _options.BasisSize) == 1));

    /// <param name="distinctRows">Counts the different feature vectors; called only if a size must be chosen.</param>
    /// <param name="defaultSize">Replaces the size that the data would give.</param>
    public BasisRequest[] Requests(Func<int> distinctRows, int? defaultSize)
    {
        int numeric = Enumerable.Range(0, _features.Length).Count(j => !Categorical[j] && !_features[j].Exclude);
        int automatic = _options.BasisSize ?? defaultSize ?? AutomaticSize(numeric, distinctRows);
        return [.. _features.Select((own, j) =>
        {
            BasisKind kind = own.Basis ?? _options.Basis;
            int size = own.Exclude ? 0 : IsAtMostLinear(j) ? 1 : own.BasisSize ?? own.Knots?.Length + 1 ?? _options.BasisSize
                ?? Math.Min(SizeFor(own.DegreesOfFreedom ?? _options.DegreesOfFreedom) ?? automatic, kind is BasisKind.PseudoSpline or BasisKind.Polynomial ? SmallestDefaultSize : int.MaxValue);
            return new BasisRequest
            {
                Kind = kind,
                Size = size,
                LeastSize = (own.BasisSize ?? _options.BasisSize) is null && own.Knots is null && !HasDegreesOfFreedom(j) ? SmallestDefaultSize : null,
                DegreesOfFreedom = DegreesOfFreedom(j, size),
                CompressTails = _options.CompressTails,
                Knots = own.Knots,
                KnotPlacement = own.KnotPlacement ?? _options.KnotPlacement,
                IsMonotone = own.Monotonicity != Monotonicity.None,
                Clamps = (own.Extrapolation ?? _options.Extrapolation) == Extrapolation.Flat,
            };
        })];
    }

    // Room for the degrees of freedom that were asked for.
    private static int? SizeFor(double? degreesOfFreedom) => degreesOfFreedom is double wanted ? (int)Math.Clamp(Math.Ceiling(wanted) + 1, SmallestDefaultSize, 40) : null;

    // Larger bases pay where each feature has many rows to itself. A Gram matrix costs the square of all columns, so they share a budget.
    private static int AutomaticSize(int features, Func<int> distinctRows)
    {
        int affordable = Math.Min(LargestDefaultSize, ColumnBudget / Math.Max(features, 1));
        return affordable <= SmallestDefaultSize ? SmallestDefaultSize : Math.Clamp(distinctRows() / RowsPerColumn / Math.Max(features, 1), SmallestDefaultSize, affordable);
    }
}

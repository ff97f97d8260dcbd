using System.Globalization;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>The bases of a whole feature vector, as a basis transformer saves them and hands them to a trainer.</summary>
/// <param name="InputSize">The length of the feature vector.</param>
/// <param name="Inputs">Where each feature is in it.</param>
/// <param name="Bases">Each feature's basis.</param>
/// <param name="LevelNames">For each categorical feature, the names of its levels.</param>
internal sealed record BasisSet(int InputSize, FeatureSlots[] Inputs, FeatureBasis[] Bases, string[]?[] LevelNames)
{
    /// <summary>Each feature's first slot in the expanded vector, and last that vector's length.</summary>
    public int[] ExpandedSlots()
    {
        var starts = new int[Bases.Length + 1];
        for (int j = 0; j < Bases.Length; j++)
            starts[j + 1] = starts[j] + Bases[j].Size;
        return starts;
    }

    /// <summary>A name for every slot of the expanded vector.</summary>
    public IEnumerable<string> ExpandedSlotNames() =>
        Bases.SelectMany((_, j) => ColumnNames(j).Select(part => $"{Inputs[j].Name}.{part}"));

    private static string CurveColumnName(CurveBasis curve, int k)
    {
        if (!curve.HasLine)
            return string.Create(CultureInfo.InvariantCulture, $"step{k + 1}");
        return k == 0 ? "linear" : string.Create(CultureInfo.InvariantCulture, $"curve{k}");
    }

    private IEnumerable<string> ColumnNames(int feature)
    {
        FeatureBasis basis = Bases[feature];
        IEnumerable<string> names = basis.LevelColumns > 0
            ? LevelNames[feature]!
            : Enumerable.Range(0, basis.Curve?.Size ?? 0).Select(k => CurveColumnName(basis.Curve!, k));

        // The size says whether there is a column for "missing".
        return names.Append("missing").Take(basis.Size);
    }
}

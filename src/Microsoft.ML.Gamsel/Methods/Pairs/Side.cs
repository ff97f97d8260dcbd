using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>One feature's side of a pair in training: its nodes, where each row lies among them, and their roughness.</summary>
internal sealed class Side
{
    // A node of less weight would leave the smallest eigenvalues to rounding.
    private const double LeastMass = 1e-6;

    private readonly Roughness _roughness;
    private readonly Dictionary<double, Spectrum> _spectra = [];

    /// <param name="axis">The nodes. Their shares are filled in here.</param>
    /// <param name="roughness">Of the values at the nodes.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="column">The feature's value in each.</param>
    public Side(PairAxis axis, Roughness roughness, PairRows rows, float[] column)
    {
        Axis = axis;
        _roughness = roughness;
        Nodes = new byte[rows.Count];
        Along = new float[rows.Count];
        Next = [.. Enumerable.Range(0, Count)];
        FeatureInfo feature = rows.Features[axis.Feature];
        for (int i = 0; i < column.Length; i++)
        {
            Place place = axis.Locate(feature, column[i])!.Value;
            Nodes[i] = (byte)place.Node;
            Along[i] = (float)place.Share;
            if (place.Next != place.Node)
                Next[place.Node] = place.Next;
            axis.Shares[place.Node] += rows.Shares[i] * (1 - place.Share);
            axis.Shares[place.Next] += rows.Shares[i] * place.Share;
        }

        Masses = Array.ConvertAll(axis.Shares, share => Math.Max(share, LeastMass));
    }

    public PairAxis Axis { get; }

    public int Count => Axis.Count;

    /// <summary>Each row's node.</summary>
    public byte[] Nodes { get; }

    /// <summary>Each row's share of the way from its node to the next.</summary>
    public float[] Along { get; }

    /// <summary>For each node, the next; itself if no row lies past it.</summary>
    public int[] Next { get; }

    /// <summary>The nodes' shares of the weight, kept from zero.</summary>
    public double[] Masses { get; }

    /// <summary>The penalty on squared slopes plus this many times that on squared bends.</summary>
    public Spectrum Penalty(double stiffness)
    {
        if (_spectra.TryGetValue(stiffness, out Spectrum? known))
            return known;
        double[] matrix = [.. _roughness.Slopes.Zip(_roughness.Bends, (slope, bend) => slope + stiffness * bend)];
        double[] scaled = [.. matrix.Select((entry, at) => entry / Math.Sqrt(Masses[at / Count] * Masses[at % Count]))];
        (double[] values, double[] vectors) = SymmetricEigen.Of(scaled, Count);
        values[0] = 0;
        double[] functions = [.. vectors.Select((entry, at) => entry / Math.Sqrt(Masses[at % Count]))];
        return _spectra[stiffness] = new Spectrum(matrix, values, functions);
    }

    /// <summary>A function of the nodes, at a row.</summary>
    public double At(ReadOnlySpan<double> function, int row) =>
        double.Lerp(function[Nodes[row]], function[Next[Nodes[row]]], Along[row]);
}

/// <summary>A side's penalty, and the functions that diagonalize it, which are orthonormal under its masses.</summary>
/// <param name="Matrix">The penalty, by rows.</param>
/// <param name="Values">Each function's roughness, rising from the constant's 0.</param>
/// <param name="Functions">Their values at the nodes, one function after another.</param>
internal sealed record Spectrum(double[] Matrix, double[] Values, double[] Functions)
{
    public ReadOnlySpan<double> Function(int k) => Functions.AsSpan(k * Values.Length, Values.Length);
}

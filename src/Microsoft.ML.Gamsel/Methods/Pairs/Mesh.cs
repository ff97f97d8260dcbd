using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>
/// The nodes of two sides, by rows. A row of data lies in one cell, and is a weighted mean of the cell's four corners, so
/// its cost does not depend on the number of nodes.
/// </summary>
internal sealed record Mesh(Side Down, Side Across)
{
    public int Count => Down.Count * Across.Count;

    /// <summary>A corner of the cell that starts at a node. Bit 1 goes down, and bit 0 across.</summary>
    public int Corner(int cell, int corner)
    {
        (int row, int column) = Math.DivRem(cell, Across.Count);
        return (corner < 2 ? row : Down.Next[row]) * Across.Count + (corner % 2 == 0 ? column : Across.Next[column]);
    }

    /// <summary>Writes each row's value on a surface.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(double[] surface, double[] values)
    {
        var cells = new Vector256<double>[Count];
        for (int cell = 0; cell < Count; cell++)
        {
            cells[cell] = Vector256.Create(
                surface[cell], surface[Corner(cell, 1)], surface[Corner(cell, 2)], surface[Corner(cell, 3)]);
        }

        (byte[] rows, float[] down, byte[] columns, float[] across, int width) = Places();
        for (int i = 0; i < values.Length; i++)
            values[i] = Vector256.Dot(cells[rows[i] * width + columns[i]], CornerShares(down[i], across[i]));
    }

    /// <summary>Shares each row's value among its corners, and gives each node's sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Gather(double[] values)
    {
        var cells = new Vector256<double>[Count];
        (byte[] rows, float[] down, byte[] columns, float[] across, int width) = Places();
        for (int i = 0; i < values.Length; i++)
            cells[rows[i] * width + columns[i]] += CornerShares(down[i], across[i]) * values[i];

        var sums = new double[Count];
        for (int cell = 0; cell < Count; cell++)
        {
            for (int corner = 0; corner < 4; corner++)
                sums[Corner(cell, corner)] += cells[cell][corner];
        }

        return sums;
    }

    /// <summary>For each corner of each cell, the weighted products of its share with those of the four corners.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<double>[] CrossProducts(double[] weights)
    {
        var products = new Vector256<double>[4 * Count];
        (byte[] rows, float[] down, byte[] columns, float[] across, int width) = Places();
        for (int i = 0; i < weights.Length; i++)
        {
            Vector256<double> shares = CornerShares(down[i], across[i]);
            Vector256<double> weighted = shares * weights[i];
            Span<Vector256<double>> cell = products.AsSpan(4 * (rows[i] * width + columns[i]), 4);
            cell[0] += weighted * Vector256.Shuffle(shares, Vector256.Create(0L));
            cell[1] += weighted * Vector256.Shuffle(shares, Vector256.Create(1L));
            cell[2] += weighted * Vector256.Shuffle(shares, Vector256.Create(2L));
            cell[3] += weighted * Vector256.Shuffle(shares, Vector256.Create(3L));
        }

        return products;
    }

    /// <summary>What is left of a surface once it averages to zero along each side.</summary>
    public double[] Center(double[] surface)
    {
        var ofRows = new double[Down.Count];
        var ofColumns = new double[Across.Count];
        for (int node = 0; node < Count; node++)
        {
            (int row, int column) = Math.DivRem(node, Across.Count);
            ofRows[row] += Across.Axis.Shares[column] * surface[node];
            ofColumns[column] += Down.Axis.Shares[row] * surface[node];
        }

        double mean = ofRows.Zip(Down.Axis.Shares, (value, share) => value * share).Sum();
        return [.. surface.Select((value, node) => value - ofRows[node / Across.Count] - ofColumns[node % Across.Count] + mean)];
    }

    private (byte[], float[], byte[], float[], int) Places() => (Down.Nodes, Down.Along, Across.Nodes, Across.Along, Across.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> CornerShares(float down, float across)
    {
        Vector256<double> u = Vector256.WidenLower(Vector256.Create(down));
        Vector256<double> v = Vector256.WidenLower(Vector256.Create(across));
        return (Vector256.Create(1.0, 1, 0, 0) + Vector256.Create(-1.0, -1, 1, 1) * u)
            * (Vector256.Create(1.0, 0, 1, 0) + Vector256.Create(-1.0, 1, -1, 1) * v);
    }
}

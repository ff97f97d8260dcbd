using System.Numerics.Tensors;

namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>
/// The weights of local smoothers, as square matrices by rows: row k has what a unit of weight at each node counts for
/// at node k.
/// </summary>
internal static class Windows
{
    // Sums of weights that differ by rounding alone count as equal, so that a span of k / n means k rows.
    private const double Tie = 1e-11;

    // Beyond this many bandwidths the kernel is under 1e-21.
    private const double Reach = 10;

    public static double[] Gaussian(double[] nodes, double bandwidth) => Of(nodes, _ => distance =>
    {
        double z = distance / bandwidth;
        return z < Reach ? Math.Exp(-z * z / 2) : 0;
    });

    /// <summary>Weights that fall to 0 at the distance that holds a share of the weight, as in loess.</summary>
    public static double[] Tricube(double[] nodes, double[] weights, double span) => Of(nodes, k =>
    {
        double radius = Neighborhood(nodes, weights, span, k).Radius;
        return distance =>
        {
            if (distance == 0)
                return 1;
            return distance < radius ? Cube(1 - Cube(distance / radius)) : 0;
        };
    });

    /// <summary>
    /// Equal weights on the nearest share of the weight. The rows at its edge share what is left of it.
    /// </summary>
    public static double[] Nearest(double[] nodes, double[] weights, double span) => Of(nodes, k =>
    {
        (double radius, double edge) = Neighborhood(nodes, weights, span, k);
        return distance =>
        {
            if (distance == radius)
                return edge;
            return distance < radius ? 1 : 0;
        };
    });

    private static double Cube(double x) => x * x * x;

    private static double[] Of(double[] nodes, Func<int, Func<double, double>> kernelAt)
    {
        var window = new double[nodes.Length * nodes.Length];
        for (int k = 0; k < nodes.Length; k++)
        {
            Func<double, double> kernel = kernelAt(k);
            for (int l = 0; l < nodes.Length; l++)
                window[k * nodes.Length + l] = kernel(Math.Abs(nodes[l] - nodes[k]));
        }

        return window;
    }

    // The least distance from node k that holds the span, and the share of the weight at that distance that is needed.
    private static (double Radius, double Edge) Neighborhood(double[] nodes, double[] weights, double span, int k)
    {
        double wanted = span * TensorPrimitives.Sum<double>(weights);
        double inside = 0;
        double atEdge = weights[k];
        double radius = 0;
        int left = k - 1;
        int right = k + 1;
        while (inside + atEdge < wanted * (1 - Tie) && (left >= 0 || right < nodes.Length))
        {
            double toLeft = left >= 0 ? nodes[k] - nodes[left] : double.PositiveInfinity;
            double toRight = right < nodes.Length ? nodes[right] - nodes[k] : double.PositiveInfinity;
            radius = Math.Min(toLeft, toRight);
            inside += atEdge;
            atEdge = 0;
            if (toLeft == radius)
            {
                atEdge += weights[left];
                left--;
            }

            if (toRight == radius)
            {
                atEdge += weights[right];
                right++;
            }
        }

        return (radius, Math.Min((wanted - inside) / atEdge, 1));
    }
}

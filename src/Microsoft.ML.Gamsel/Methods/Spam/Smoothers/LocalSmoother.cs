using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>
/// A weighted mean or least-squares line around each node, from the binned rows. It is taken only at nodes that have
/// rows, where it cannot be singular, and the function runs straight across the others.
/// </summary>
internal sealed class LocalSmoother : Smoother
{
    // A weight under this share of the total is what rounding left in binning.
    private const double Empty = 1e-12;

    private readonly double[] _nodes;
    private readonly double[] _window;
    private readonly bool _linear;
    private readonly int[] _occupied;
    private readonly Moments[] _prior;
    private readonly Moments[] _response;
    private Moments[]? _working;

    /// <param name="nodes">The grid.</param>
    /// <param name="window">From <see cref="Windows"/>.</param>
    /// <param name="linear">Whether to fit lines instead of means.</param>
    /// <param name="gram">B'WB over this fit's rows.</param>
    public LocalSmoother(double[] nodes, double[] window, bool linear, Tridiagonal gram)
    {
        _nodes = nodes;
        _window = window;
        _linear = linear;
        double[] weights = gram.RowSums();
        double least = Empty * TensorPrimitives.Sum<double>(weights);
        _occupied = [.. Enumerable.Range(0, nodes.Length).Where(k => weights[k] > least)];
        _prior = new Moments[_occupied.Length];
        _response = new Moments[_occupied.Length];
        Convolve(weights, _prior);
        double trace = 0;
        foreach ((int i, int k) in _occupied.Index())
            trace += Intercept(_prior[i], new Moments(window[k * nodes.Length + k] * weights[k], 0, 0));
        DegreesOfFreedom = Math.Max(trace - 1, 0);
    }

    public override double DegreesOfFreedom { get; }

    public override void Reweigh(Tridiagonal working)
    {
        _working ??= new Moments[_occupied.Length];
        Convolve(working.RowSums(), _working);
    }

    public override void Load(ReadOnlySpan<double> sums) => Convolve(sums, _response);

    public override void Smooth(Span<double> function)
    {
        for (int i = 0; i < _occupied.Length; i++)
            function[_occupied[i]] = Intercept(_prior[i], _response[i]);
        FillGaps(function);
    }

    public override void Smooth(double kappa, Span<double> function)
    {
        for (int i = 0; i < _occupied.Length; i++)
        {
            Moments w = _working![i];
            Moments one = _prior[i];
            var blend = new Moments(w.Sum + kappa * one.Sum, w.First + kappa * one.First, w.Second + kappa * one.Second);
            function[_occupied[i]] = Intercept(blend, _response[i]);
        }

        FillGaps(function);
    }

    // The local fit at the node itself. A window with one value in it, and a local mean, have no second moment.
    private static double Intercept(Moments weights, Moments response)
    {
        double lean = weights.Second > 0 ? weights.First / weights.Second : 0;
        double own = weights.Sum - lean * weights.First;
        if (own > Empty * weights.Sum)
            return (response.Sum - lean * response.First) / own;
        return weights.Sum > 0 ? response.Sum / weights.Sum : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convolve(ReadOnlySpan<double> sums, Moments[] result)
    {
        ReadOnlySpan<double> nodes = _nodes;
        for (int i = 0; i < result.Length; i++)
        {
            ReadOnlySpan<double> row = _window.AsSpan(_occupied[i] * nodes.Length, nodes.Length);
            if (!_linear)
            {
                result[i] = new Moments(TensorPrimitives.Dot(row, sums), 0, 0);
                continue;
            }

            double center = nodes[_occupied[i]];
            Vector<double> sum = default;
            Vector<double> first = default;
            Vector<double> second = default;
            int l = 0;
            for (; l + Vector<double>.Count <= row.Length; l += Vector<double>.Count)
            {
                Vector<double> term = Vector.Create(row[l..]) * Vector.Create(sums[l..]);
                Vector<double> distance = Vector.Create(nodes[l..]) - Vector.Create(center);
                sum += term;
                first += term * distance;
                second += term * distance * distance;
            }

            var total = new Moments(Vector.Sum(sum), Vector.Sum(first), Vector.Sum(second));
            for (; l < row.Length; l++)
            {
                double term = row[l] * sums[l];
                double distance = nodes[l] - center;
                total = new Moments(
                    total.Sum + term, total.First + term * distance, total.Second + term * distance * distance);
            }

            result[i] = total;
        }
    }

    private void FillGaps(Span<double> function)
    {
        function[.._occupied[0]].Fill(function[_occupied[0]]);
        function[_occupied[^1]..].Fill(function[_occupied[^1]]);
        for (int i = 1; i < _occupied.Length; i++)
        {
            int left = _occupied[i - 1];
            int right = _occupied[i];
            for (int k = left + 1; k < right; k++)
            {
                double share = (_nodes[k] - _nodes[left]) / (_nodes[right] - _nodes[left]);
                function[k] = double.Lerp(function[left], function[right], share);
            }
        }
    }

    /// <summary>A window's sums of a quantity times the powers 0 to 2 of the distance from its node.</summary>
    private readonly record struct Moments(double Sum, double First, double Second);
}

using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>
/// A score for each row, which follows a series of Newton steps without their overshooting. A pass proposes each block's
/// move and sums the true loss along it, and then a share of the move is accepted.
/// </summary>
/// <param name="center">The bias to start at. Scores are kept less this and their offsets, as singles.</param>
internal sealed class ScoreWalk(double center)
{
    // The first Newton steps of a log link overshoot far, and those of a classifier fall short.
    private static readonly double[] Shares = [1, 1.5, 2, 0.5, 0.25, 1.0 / 16];

    // The whole move is to a penalized fit, which the loss alone cannot judge. So a longer one must gain this part of the
    // loss on it, and a shorter one is taken only if the whole leaves this much more than was expected.
    private const double ClearGain = 0.015;
    private const double ClearLoss = 0.03;

    // On a log or logit scale. A row's working weight grows up to sevenfold over such a move.
    private const double TrustedMove = 2;

    // Threads read earlier blocks while a pass adds later ones.
    private readonly ConcurrentDictionary<int, (float[] Scores, float[] Moves)> _blocks = new();
    private readonly double[] _losses = new double[Shares.Length];
    private readonly double[][] _buffers = [.. Enumerable.Range(0, 5).Select(_ => new double[RowBlock.Capacity])];
    private double _weight;

    /// <summary>Writes a block's scores with their offsets, at a share of the proposed move. Any thread may call it.</summary>
    public void Write(int index, RowBlock block, double share, Span<double> scores)
    {
        scores.Clear();
        if (_blocks.TryGetValue(index, out (float[] Scores, float[] Moves) own))
        {
            Span<float> moved = stackalloc float[block.Count];
            TensorPrimitives.MultiplyAdd(own.Moves, (float)share, own.Scores, moved);
            VectorKernels.AddSingles(moved, scores);
        }

        TensorPrimitives.Add(scores, center, scores);
        if (block.Headers.Offsets is { } offsets)
            VectorKernels.AddScaled(1, offsets, scores);
    }

    /// <summary>Proposes a block's move towards a model. Blocks come in order.</summary>
    public void Propose(int index, RowBlock block, Family family, Design design, Coefficients model)
    {
        Span<double> start = Buffer(0), end = Buffer(1), scores = Buffer(2), losses = Buffer(3), residuals = Buffer(4);
        float[] moves = _blocks.GetOrAdd(index, _ => (new float[block.Count], new float[block.Count])).Moves;
        Write(index, block, 0, start);
        model.Score(design, block, end);
        WriteMoves(family, start, end, moves);
        if (block.IsValidation)
            return;

        _weight += TensorPrimitives.Sum<double>(block.Headers.Weights);
        for (int k = 0; k < Shares.Length; k++)
        {
            TensorPrimitives.Lerp(start, end, Shares[k], scores);
            family.Evaluate(block.Headers.Labels, scores, losses, residuals);
            _losses[k] += TensorPrimitives.Dot<double>(block.Headers.Weights, losses);
        }

        Span<double> Buffer(int k) => _buffers[k].AsSpan(0, block.Count);
    }

    /// <summary>Ends a pass of proposals, and takes the best share of them.</summary>
    /// <param name="expected">The loss at the start, or that which the model gives the whole move if it is more.</param>
    /// <param name="scale">What differences of the loss are measured against.</param>
    /// <returns>That share, or null if none will do.</returns>
    public double? Accept(double expected, double scale)
    {
        double[] losses = Array.ConvertAll(_losses, sum => double.IsNaN(sum) ? double.PositiveInfinity : sum / _weight);
        Array.Clear(_losses);
        _weight = 0;
        int best = Array.IndexOf(losses, losses.Min());
        double allowed = expected + ClearLoss * scale;
        bool takesWhole = losses[0] <= (Shares[best] > 1 ? losses[best] + ClearGain * scale : allowed);
        int chosen = takesWhole ? 0 : best;
        if (!(losses[chosen] <= allowed))
            return null;
        foreach ((float[] scores, float[] moves) in _blocks.Values)
            TensorPrimitives.MultiplyAdd(moves, (float)Shares[chosen], scores, scores);
        return Shares[chosen];
    }

    // Newton's method overshoots where the working weights grow along its step, and a few such rows are enough to make it
    // swing. From an even chance, or from too large a mean, it approaches from one side.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteMoves(Family family, ReadOnlySpan<double> start, Span<double> end, Span<float> moves)
    {
        bool isLogit = family.Link == LinkFunction.Logit;
        double longestRise = family.Link == LinkFunction.Log ? TrustedMove : double.PositiveInfinity;
        for (int i = 0; i < start.Length; i++)
        {
            double most = isLogit ? double.MaxNative(TrustedMove, Math.Abs(start[i])) : longestRise;
            double least = isLogit ? -most : double.NegativeInfinity;
            double move = double.MaxNative(double.MinNative(end[i] - start[i], most), least);
            end[i] = start[i] + move;
            moves[i] = (float)move;
        }
    }
}

using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>Scores every held-out row under several candidates in one pass, and keeps the sums that their means and standard errors need.</summary>
internal sealed class HeldOutLosses
{
    private readonly int _count;
    private readonly bool _paired;

    // Sums of w and w^2; then per candidate of w l, of w^2 l, and of w^2 l times its own loss or, if paired, each candidate's.
    private readonly double[] _sums;

    /// <param name="problem">The rows and folds.</param>
    /// <param name="candidates">For each candidate, the model of every fit.</param>
    /// <param name="metric">The loss of a row.</param>
    /// <param name="paired">Whether differences between candidates are wanted.</param>
    public HeldOutLosses(FitProblem problem, IReadOnlyList<Coefficients[]> candidates, ValidationMetric metric, bool paired)
    {
        (_count, _paired) = (candidates.Count, paired);
        _sums = new double[2 + _count * Stride];
        (TrainingData data, int[] fits) = (problem.Data, problem.ValidatedFits);
        var scratch = new Scratch?[data.Workers.Threads];
        IEnumerable<RowBlock> blocks = fits[0] == 0 ? data.Rows.Blocks.Where(block => block.IsValidation) : data.Rows.Blocks;
        data.Workers.Reduce(blocks, thread => scratch[thread] ??= new Scratch(_sums.Length, paired ? _count : 1), (block, state) =>
        {
            Array.Clear(state.Sums);
            for (int c = 0; c < _count; c++)
            {
                data.Workers.CheckAlive();
                foreach (int fit in fits)
                {
                    candidates[c][fit].Score(data.Design, block, state.Scores);
                    for (int i = 0, fold = problem.HeldOutFold(fit); i < block.Count; i++)
                        state.HeldOutScores[i] = block.Headers.Folds[i] == fold ? state.Scores[i] : state.HeldOutScores[i];
                }

                Measure(problem, metric, block, state, state.Losses[paired ? c : 0].AsSpan(0, block.Count));
                Accumulate(block.Headers.Weights, c, state);
            }
        }, (_, state) => VectorKernels.AddScaled(1, state.Sums, _sums));
    }

    private int Stride => 2 + (_paired ? _count : 1);

    public double Mean(int candidate) => _sums[2 + candidate * Stride] / _sums[0];

    public double StandardError(int candidate) => Error(Mean(candidate), Weighted(candidate), Product(candidate, candidate));

    /// <summary>The standard error of the difference of two candidates' means, paired over rows.</summary>
    public double StandardError(int a, int b) => Error(Mean(a) - Mean(b), Weighted(a) - Weighted(b), Product(a, a) - 2 * Product(a, b) + Product(b, b));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Measure(FitProblem problem, ValidationMetric metric, RowBlock block, Scratch state, Span<double> losses)
    {
        double[] labels = block.Headers.Labels, eta = state.HeldOutScores;
        if (metric == ValidationMetric.Deviance)
            problem.Family.Evaluate(labels, eta.AsSpan(0, block.Count), losses, state.Scores.AsSpan(0, block.Count));
        for (int i = 0; i < losses.Length; i++)
        {
            losses[i] = metric switch
            {
                ValidationMetric.Deviance => 2 * losses[i],
                ValidationMetric.AbsoluteError => Math.Abs(problem.Family.Response(labels[i]) - problem.Family.Mean(eta[i])),
                _ => eta[i] > 0 == problem.Family.Response(labels[i]) > 0 ? 0 : 1,
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(double[] weights, int c, Scratch state)
    {
        double[] own = state.Losses[_paired ? c : 0];
        Span<double> sums = state.Sums.AsSpan(2 + c * Stride, Stride);
        for (int i = 0; i < weights.Length; i++)
        {
            double w = weights[i];
            if (c == 0)
                (state.Sums[0], state.Sums[1]) = (state.Sums[0] + w, state.Sums[1] + w * w);
            sums[0] += w * own[i];
            sums[1] += w * w * own[i];
            for (int other = 0; other <= (_paired ? c : 0); other++)
                sums[2 + other] += w * w * own[i] * state.Losses[other][i];
        }
    }

    private double Weighted(int c) => _sums[3 + c * Stride];

    private double Product(int a, int b) => _sums[4 + Math.Max(a, b) * Stride + (_paired ? Math.Min(a, b) : 0)];

    private double Error(double mean, double weighted, double squares) => Math.Sqrt(Math.Max(squares - 2 * mean * weighted + mean * mean * _sums[1], 0)) / _sums[0];

    private sealed class Scratch(int sums, int candidates)
    {
        public double[] Sums { get; } = new double[sums];

        public double[] Scores { get; } = new double[RowBlock.Capacity];

        public double[] HeldOutScores { get; } = new double[RowBlock.Capacity];

        public double[][] Losses { get; } = [.. Enumerable.Range(0, candidates).Select(_ => new double[RowBlock.Capacity])];
    }
}

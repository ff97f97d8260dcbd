using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>Scores every held-out row under several candidates in one pass, for their means and standard errors.</summary>
internal sealed class HeldOutLosses
{
    private readonly FitProblem _problem;
    private readonly IReadOnlyList<Coefficients[]> _candidates;
    private readonly ValidationMetric _metric;
    private readonly int[] _fits;
    private readonly Sums[] _sums;

    /// <param name="problem">The rows and folds.</param>
    /// <param name="candidates">For each candidate, the model of every fit.</param>
    /// <param name="metric">The loss of a row.</param>
    public HeldOutLosses(FitProblem problem, IReadOnlyList<Coefficients[]> candidates, ValidationMetric metric)
    {
        _problem = problem;
        _candidates = candidates;
        _metric = metric;
        _fits = problem.ValidatedFits;
        _sums = new Sums[candidates.Count];
        TrainingData data = problem.Data;
        var scratch = new Scratch?[data.Workers.Threads];
        IEnumerable<RowBlock> blocks = _fits[0] == 0 ? data.Rows.Blocks.Where(block => block.IsValidation) : data.Rows.Blocks;
        data.Workers.Reduce(blocks, thread => scratch[thread] ??= new Scratch(candidates.Count), Compute, Commit);
    }

    public double Mean(int candidate) => _sums[candidate].Loss / _sums[candidate].Weight;

    public double StandardError(int candidate)
    {
        Sums sums = _sums[candidate];
        double mean = Mean(candidate);
        double squares = sums.LossSquares - 2 * mean * sums.Cross + mean * mean * sums.WeightSquares;
        return Math.Sqrt(Math.Max(squares, 0)) / sums.Weight;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(RowBlock block, Scratch state)
    {
        for (int c = 0; c < _candidates.Count; c++)
        {
            _problem.Data.Workers.CheckAlive();
            foreach (int fit in _fits)
            {
                _candidates[c][fit].Score(_problem.Data.Design, block, state.Scores);
                int fold = _problem.HeldOutFold(fit);
                for (int i = 0; i < block.Count; i++)
                    state.HeldOutScores[i] = block.Headers.Folds[i] == fold ? state.Scores[i] : state.HeldOutScores[i];
            }

            WriteLosses(block, state);
            Sums sums = default;
            for (int i = 0; i < block.Count; i++)
            {
                double weight = block.Headers.Weights[i];
                double loss = weight * state.Losses[i];
                sums += new Sums(weight, loss, weight * weight, weight * loss, loss * loss);
            }

            state.Sums[c] = sums;
        }
    }

    private void Commit(RowBlock block, Scratch state)
    {
        for (int c = 0; c < _sums.Length; c++)
            _sums[c] += state.Sums[c];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteLosses(RowBlock block, Scratch state)
    {
        Family family = _problem.Family;
        double[] labels = block.Headers.Labels;
        Span<double> eta = state.HeldOutScores.AsSpan(0, block.Count);
        Span<double> losses = state.Losses.AsSpan(0, block.Count);
        if (_metric == ValidationMetric.Deviance)
            family.Evaluate(labels, eta, losses, state.Scores.AsSpan(0, block.Count));
        for (int i = 0; i < losses.Length; i++)
        {
            losses[i] = _metric switch
            {
                ValidationMetric.Deviance => 2 * losses[i],
                ValidationMetric.AbsoluteError => Math.Abs(family.Response(labels[i]) - family.Mean(eta[i])),
                _ => (eta[i] > 0) == (family.Response(labels[i]) > 0) ? 0 : 1,
            };
        }
    }

    // Of the rows' weights w and weighted losses l: w, l, w^2, w l and l^2.
    private readonly record struct Sums(double Weight, double Loss, double WeightSquares, double Cross, double LossSquares)
    {
        public static Sums operator +(Sums a, Sums b) => new(
            a.Weight + b.Weight,
            a.Loss + b.Loss,
            a.WeightSquares + b.WeightSquares,
            a.Cross + b.Cross,
            a.LossSquares + b.LossSquares);
    }

    private sealed class Scratch(int candidates)
    {
        public Sums[] Sums { get; } = new Sums[candidates];

        public double[] Scores { get; } = new double[RowBlock.Capacity];

        public double[] HeldOutScores { get; } = new double[RowBlock.Capacity];

        public double[] Losses { get; } = new double[RowBlock.Capacity];
    }
}

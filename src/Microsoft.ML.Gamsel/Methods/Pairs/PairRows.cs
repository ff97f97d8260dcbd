using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>The training rows that pairs are fitted to, in plain arrays, with the scores and residuals of the fit so far.</summary>
internal sealed class PairRows
{
    // However many degrees of freedom a fit has, its residuals are trusted to this share of the rows.
    private const double LeastRemaining = 0.25;

    // A step this short changes nothing that a user could see.
    private const double ShortestShare = 1e-6;

    private readonly (RowBlock Block, int[] Rows)[] _parts;
    private readonly FeatureBasis[] _bases;
    private readonly Family _family;
    private readonly double[] _labels;
    private readonly double[] _scores;
    private double _squares;

    /// <param name="blocks">Encoded blocks.</param>
    /// <param name="share">The share of their rows to take, at random.</param>
    /// <param name="bases">What they are encoded for.</param>
    /// <param name="model">Gives the first scores.</param>
    /// <param name="family">The loss.</param>
    public PairRows(IEnumerable<RowBlock> blocks, double share, FeatureBasis[] bases, FittedPath model, Family family)
    {
        _parts = [.. blocks.Where(block => !block.IsValidation).Select(block => (block, Drawn(block, share)))];
        _bases = bases;
        _family = family;
        Features = model.Features;
        Count = _parts.Sum(part => part.Rows.Length);
        _labels = Gather(headers => headers.Labels);
        Shares = Gather(headers => headers.Weights);
        TensorPrimitives.Divide(Shares, TensorPrimitives.Sum<double>(Shares), Shares);
        EffectiveRows = 1 / TensorPrimitives.SumOfSquares<double>(Shares);
        RowHeaders first = _parts[0].Block.Headers;
        Groups = first.Groups is null ? null : Gather(headers => headers.Groups!);
        _scores = first.Offsets is null ? new double[Count] : Gather(headers => headers.Offsets!);
        Residuals = new double[Count];
        Weights = new double[Count];
        AddScores(model);
        Renew();
    }

    public FeatureInfo[] Features { get; }

    public int Count { get; }

    /// <summary>Kish's count of equally weighted rows.</summary>
    public double EffectiveRows { get; }

    /// <summary>Each row's share of the weight.</summary>
    public double[] Shares { get; }

    /// <summary>A hash of each row's group, if there are any.</summary>
    public uint[]? Groups { get; }

    /// <summary>Times each row's share.</summary>
    public double[] Residuals { get; }

    /// <summary>The working weights, times each row's share.</summary>
    public double[] Weights { get; }

    /// <summary>The mean working weight.</summary>
    public double Curvature { get; private set; }

    /// <summary>Half the mean deviance.</summary>
    public double Loss { get; private set; }

    /// <summary>The rows of a block that a sample of this share holds.</summary>
    public static int[] Drawn(RowBlock block, double share) =>
        [.. Enumerable.Range(0, block.Count).Where(i => block.Headers.Draws[i] <= share * uint.MaxValue)];

    /// <summary>The variance of an estimate in a coordinate of unit curvature, after a fit of so many degrees of freedom.</summary>
    public double Noise(double freedom)
    {
        double remaining = Math.Max(1 - freedom / EffectiveRows, LeastRemaining);
        double dispersion = _family.Link == LinkFunction.Logit ? 1 : _squares / Curvature / remaining;
        return dispersion / EffectiveRows;
    }

    public float[] Column(int feature)
    {
        var column = new float[Count];
        Span<float> values = stackalloc float[RowBlock.Capacity];
        int at = 0;
        foreach ((RowBlock block, int[] rows) in _parts)
        {
            FeatureValues.Read(block, feature, _bases[feature], values);
            foreach (int row in rows)
                column[at++] = values[row];
        }

        return column;
    }

    /// <summary>Adds a step to the scores. One that the quadratic model misjudges, as on a log link, may be halved.</summary>
    /// <param name="step">For each row.</param>
    /// <param name="mayShorten">Whether a part of it will do.</param>
    /// <param name="slack">A change in the loss that is too small to matter.</param>
    /// <returns>The share of it that was taken.</returns>
    public double Move(double[] step, bool mayShorten, double slack)
    {
        double before = Loss;
        double slope = -TensorPrimitives.Dot<double>(step, Residuals);
        double curvature = WeightedSquares(step);
        double taken = 0;
        for (double share = 1; ; share /= 2)
        {
            VectorKernels.AddScaled(share - taken, step, _scores);
            taken = share;
            Renew();
            double predicted = share * (slope + share * curvature / 2);
            if (!mayShorten || share < ShortestShare || Loss - before <= predicted + Math.Abs(predicted) / 2 + slack)
                return share;
        }
    }

    /// <summary>The sum of some values' squares under the working weights.</summary>
    public double WeightedSquares(double[] values)
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += Weights[i] * values[i] * values[i];
        return sum;
    }

    private void Renew()
    {
        Span<double> buffer = stackalloc double[RowBlock.Capacity];
        Loss = 0;
        _squares = 0;
        for (int start = 0; start < Count; start += RowBlock.Capacity)
        {
            Range rows = start..Math.Min(start + RowBlock.Capacity, Count);
            ReadOnlySpan<double> shares = Shares.AsSpan(rows);
            Span<double> losses = buffer[..shares.Length];
            Span<double> plain = Weights.AsSpan(rows);
            _family.Evaluate(_labels.AsSpan(rows), _scores.AsSpan(rows), losses, plain);
            TensorPrimitives.Multiply(plain, shares, Residuals.AsSpan(rows));
            Loss += TensorPrimitives.Dot(losses, shares);
            _squares += TensorPrimitives.Dot<double>(plain, Residuals.AsSpan(rows));
            _family.Curvature(_labels.AsSpan(rows), _scores.AsSpan(rows), Weights.AsSpan(rows));
        }

        TensorPrimitives.Multiply(Weights, Shares, Weights);
        Curvature = TensorPrimitives.Sum<double>(Weights);
    }

    private T[] Gather<T>(Func<RowHeaders, T[]> member)
    {
        var all = new T[Count];
        int at = 0;
        foreach ((RowBlock block, int[] rows) in _parts)
        {
            T[] own = member(block.Headers);
            foreach (int row in rows)
                all[at++] = own[row];
        }

        return all;
    }

    private void AddScores(FittedPath model)
    {
        TensorPrimitives.Add(_scores, model.SelectedStep.Bias, _scores);
        foreach (TermEffect term in model.SelectedStep.Terms)
        {
            float[] x = Column(term.Feature);
            for (int i = 0; i < Count; i++)
                _scores[i] += term.Evaluate(Features[term.Feature], x[i]);
        }

        foreach (PairEffect pair in model.Pairs ?? [])
        {
            float[] first = Column(pair.First.Feature);
            float[] second = Column(pair.Second.Feature);
            for (int i = 0; i < Count; i++)
                _scores[i] += pair.Evaluate(Features, first[i], second[i]);
        }
    }
}

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>Totals of the labels of a set of rows.</summary>
/// <param name="classCount">The number of classes, or 0 for a numeric label.</param>
internal sealed class LabelProfile(int classCount)
{
    private double _sumOfSquares;
    private double _squaredWeights;

    public long Rows { get; private set; }

    public double Weight { get; private set; }

    /// <summary>Kish's count: how many equally weighted rows would give as precise a mean.</summary>
    public double EffectiveRows => Weight * Weight / _squaredWeights;

    public double Mean { get; private set; }

    public double MeanOffset { get; private set; }

    public double Minimum { get; private set; } = double.PositiveInfinity;

    public double Maximum { get; private set; } = double.NegativeInfinity;

    public long PositiveRows { get; private set; }

    public long[] ClassRows { get; } = new long[classCount];

    public double[] ClassWeights { get; } = new double[classCount];

    public double StandardDeviation => Math.Sqrt(Math.Max(_sumOfSquares, 0) / Weight);

    public static LabelProfile Of(RowHeaders rows, bool hasClasses)
    {
        var profile = new LabelProfile(hasClasses ? (int)rows.Labels.Max() + 1 : 0);
        for (int i = 0; i < rows.Labels.Length; i++)
            profile.Add(rows.Labels[i], rows.Weights[i], rows.Offsets?[i] ?? 0);
        return profile;
    }

    public void Add(double label, double weight, double offset)
    {
        Rows++;
        Weight += weight;
        _squaredWeights += weight * weight;

        // West's update, which keeps its digits when the labels sit far from zero.
        double deviation = label - Mean;
        double share = weight / Weight;
        Mean += deviation * share;
        _sumOfSquares += weight * deviation * (label - Mean);
        MeanOffset += (offset - MeanOffset) * share;
        if (label < Minimum)
            Minimum = label;
        if (label > Maximum)
            Maximum = label;
        PositiveRows += label > 0 ? 1 : 0;
        if (classCount > 0)
        {
            ClassRows[(int)label]++;
            ClassWeights[(int)label] += weight;
        }
    }
}

using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>Each group's own intercept and slopes. The design has no columns for them.</summary>
/// <param name="Feature">The grouping feature.</param>
/// <param name="Intercepts">At the slopes' centers.</param>
/// <param name="Slopes">Per unit of their features.</param>
internal sealed record RandomEffects(int Feature, RandomEffect Intercepts, (RandomLine Line, RandomEffect Effect)[] Slopes)
{
    /// <summary>Adds each row's effect. That of an unknown group is the average, 0.</summary>
    public void AddTo(RowBlock block, Span<double> eta)
    {
        ReadOnlySpan<float> codes = block.Values(Feature);
        for (int i = 0; i < codes.Length; i++)
            eta[i] += Intercepts.Of(codes[i]);

        Span<float> x = stackalloc float[block.Count];
        foreach ((RandomLine line, RandomEffect slopes) in Slopes)
        {
            block.CopyColumn(line.Feature, x);
            for (int i = 0; i < codes.Length; i++)
                eta[i] += slopes.Of(codes[i]) * line.Distance(x[i]);
        }
    }
}

/// <summary>One coefficient that varies between groups.</summary>
/// <param name="Values">Its posterior mean for each level.</param>
/// <param name="Spread">The standard deviation of the population that they are drawn from.</param>
/// <param name="DegreesOfFreedom">What they use together.</param>
/// <param name="Importance">The root mean square of their effect over the training rows.</param>
/// <param name="Mean">The mean of that effect.</param>
internal sealed record RandomEffect(double[] Values, double Spread, double DegreesOfFreedom, double Importance, double Mean)
{
    public double Of(float code) => (uint)(int)code < (uint)Values.Length ? Values[(int)code] : 0;
}

/// <summary>A numeric feature that has a slope for each group.</summary>
/// <param name="Feature">Its index.</param>
/// <param name="Low">Its least training value, which lesser ones count as.</param>
/// <param name="High">Its greatest, likewise.</param>
/// <param name="Center">Its mean.</param>
/// <param name="Unit">Its standard deviation.</param>
internal sealed record RandomLine(int Feature, double Low, double High, double Center, double Unit)
{
    /// <summary>From the center, where a missing value lies.</summary>
    public double Distance(float x) => float.IsNaN(x) ? 0 : Math.Clamp(x, Low, High) - Center;
}

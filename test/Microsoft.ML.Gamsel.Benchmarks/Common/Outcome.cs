using System.Text.Json.Serialization;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>What one fit to one split gave. A peer leaves out what it does not report.</summary>
internal sealed record Outcome
{
    /// <summary>The test rows' link-scale scores, or none where the fit failed.</summary>
    [JsonIgnore]
    public double[] Scores { get; init; } = [];

    /// <summary>The processor seconds of the fit, without scoring.</summary>
    public double? Seconds { get; init; }

    public TermStatus[]? Statuses { get; init; }

    public double? DegreesOfFreedom { get; init; }

    public int? Count(Func<TermStatus, bool> kind) => Statuses?.Count(kind);
}

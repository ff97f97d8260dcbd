using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>A method, the baseline or a peer, as a section sees it.</summary>
/// <param name="Name">The name in the tables.</param>
/// <param name="Run">Gives each split's outcome, or null where there was no fit.</param>
internal sealed record Contender(string Name, Func<IReadOnlyList<Split>, Outcome?[]> Run)
{
    public static Contender Of(Peer peer, PeerCache cache) => new(peer.Name, splits => cache.Outcomes(peer, splits));

    /// <param name="method">The method to fit.</param>
    /// <param name="warmUp">Whether the seconds matter enough to wait for the compiler first.</param>
    public static Contender Of(Method method, bool warmUp = false)
    {
        var timer = new FitTimer<AdditiveModelParameters>(method.Fit);
        return new Contender(method.Name, splits => [.. splits.Select(Run)]);

        Outcome Run(Split split)
        {
            if (warmUp)
                timer.WarmUp(split.Train);
            (double seconds, AdditiveModelParameters model) = timer.Fit(split.Train);
            return new Outcome
            {
                Scores = model.Scores(split.Test),
                Seconds = seconds,
                Statuses = [.. model.Terms.Select(term => term.Status)],
                DegreesOfFreedom = model.Terms.Sum(term => term.DegreesOfFreedom),
            };
        }
    }
}

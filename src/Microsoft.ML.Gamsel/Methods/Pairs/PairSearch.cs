using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>
/// Adds the pairs that have evidence, strongest first, and backfits them. Each round screens all pairs again, since a weak
/// one shows only once the strong ones have lowered the noise.
/// </summary>
internal sealed class PairSearch
{
    private const int MostRounds = 4;

    // The screen sees only smooth interactions, so it passes on this many pairs, and more for each that is wanted.
    private const int FewestCandidates = 100;
    private const int CandidatesPerPair = 2;

    // Beyond the prior log-odds, so that chance keeps a pair in few additive tables.
    private const double Margin = 1.5;

    // The prior variance of a surface's additive parts, over a row's noise. It also bounds the interaction, so it is ample.
    private const double AdditiveRoom = 30;

    // A pair whose coarse mesh falls this far short of the bar is not worth a finer one.
    private const double Hopeless = 5;

    // Backfitting ends when a sweep gains under this share of the loss.
    private const int MostSweeps = 10;
    private const double Settled = 2e-4;

    private readonly PairRows _rows;
    private readonly PairPlan _plan;
    private readonly Workers _workers;
    private readonly Sides _sides;
    private readonly SurfaceFitter _fitter;
    private readonly double _termFreedom;
    private readonly double _additiveVariance;
    private readonly List<Surface> _kept = [];
    private readonly double[] _before;
    private readonly double[] _after;
    private readonly double[] _partial;

    /// <param name="rows">With the scores of the single terms, to which the pairs are added.</param>
    /// <param name="termFreedom">Those terms' degrees of freedom.</param>
    /// <param name="plan">What to search.</param>
    /// <param name="workers">Threads.</param>
    public PairSearch(PairRows rows, double termFreedom, PairPlan plan, Workers workers)
    {
        _rows = rows;
        _termFreedom = termFreedom;
        _plan = plan;
        _workers = workers;
        _sides = new Sides(rows);
        _fitter = new SurfaceFitter(rows, _sides, plan, workers);
        _before = new double[rows.Count];
        _after = new double[rows.Count];
        _partial = new double[rows.Count];

        _additiveVariance = AdditiveRoom * Noise * rows.EffectiveRows / rows.Curvature;
    }

    /// <summary>The variance of an estimate in a coordinate of unit curvature, at the fit so far.</summary>
    public double Noise => _rows.Noise(_termFreedom + _kept.Sum(surface => surface.Freedom));

    private int Found => _kept.Count(surface => _plan.IsOpen(surface.Pair));

    /// <summary>The named pairs and those that were found, in the order of their features.</summary>
    public PairEffect[] Run(FitLog log)
    {
        foreach (FeaturePair pair in _plan.Named)
        {
            if (Weigh(pair, null, refines: true) is { } surface)
                Replace(null, surface);
        }

        PairScreen? screen = _plan.Most > 0 ? new PairScreen(_rows, _sides, _plan.Searched, _workers) : null;
        for (int round = 0; round < MostRounds; round++)
        {
            bool grew = screen is not null && Found < _plan.Most && AddFrom(screen);
            Retune();
            log.Progress?.Report(new TrainingProgress("pairs", round, 0, _kept.Count, null));
            if (!grew)
                break;
        }

        Backfit();
        return [.. _kept.OrderBy(surface => (surface.Pair.First, surface.Pair.Second)).Select(Describe)];
    }

    /// <summary>Of the first few pairs that a screen gives, the one with the most evidence, if that is enough to keep it.</summary>
    public PairHint? Strongest(int[] features, int candidates)
    {
        Surface? best = new PairScreen(_rows, _sides, features, _workers)
            .Rank(candidates, _plan.IsOpen)
            .Select(pair => Weigh(pair, null, refines: false))
            .MaxBy(surface => surface?.Evidence);
        if (best is null || LogOdds(best) < Margin)
            return null;
        return new PairHint(best.Pair.First, best.Pair.Second, Math.Min(best.Evidence * Noise / _rows.Loss, 1));
    }

    // The share of pairs that matter has a uniform prior, so each one that is kept lowers the bar for the next.
    private double LogOdds(Surface surface)
    {
        int others = _kept.Count(kept => kept.Pair != surface.Pair && _plan.IsOpen(kept.Pair));
        double pairs = _plan.Searched.Length * (_plan.Searched.Length - 1.0) / 2;
        return surface.Evidence + (_plan.IsOpen(surface.Pair) ? Math.Log((others + 1) / (pairs - others)) : 0);
    }

    // Evidence mostly falls as pairs are added, so only the leader's is taken again.
    private bool AddFrom(PairScreen screen)
    {
        HashSet<FeaturePair> kept = [.. _kept.Select(surface => surface.Pair)];
        int count = FewestCandidates + CandidatesPerPair * _plan.Most;
        var queue = new PriorityQueue<Surface, double>();
        foreach (FeaturePair pair in screen.Rank(count, pair => _plan.IsOpen(pair) && !kept.Contains(pair)))
        {
            if (Weigh(pair, null, refines: false) is { } coarse)
                queue.Enqueue(coarse, -coarse.Evidence);
        }

        while (Found < _plan.Most && queue.TryDequeue(out Surface? leader, out _) && LogOdds(leader) > Margin - Hopeless)
        {
            if (Weigh(leader.Pair, leader.Tuning, refines: true) is not { } fresh || LogOdds(fresh) < Margin)
                continue;
            if (queue.TryPeek(out Surface? next, out _) && next.Evidence > fresh.Evidence)
                queue.Enqueue(fresh, -fresh.Evidence);
            else
                Replace(null, fresh);
        }

        return _kept.Count > kept.Count;
    }

    // A pair that later ones have made needless is dropped.
    private void Retune()
    {
        foreach (Surface old in _kept.ToArray())
        {
            Surface surface = Weigh(old.Pair, old.Tuning, refines: true, old) ?? old;
            Replace(old, _plan.IsOpen(old.Pair) && LogOdds(surface) < Margin ? null : surface);
        }
    }

    private void Backfit()
    {
        double before = double.PositiveInfinity;
        for (int sweep = 0; sweep < MostSweeps && Math.Abs(before - _rows.Loss) > Settled * _rows.Loss; sweep++)
        {
            before = _rows.Loss;
            foreach (Surface old in _kept.ToArray())
                Replace(old, _fitter.Refit(old, TakePartial(old), NoiseOf(old.Pair)));
        }
    }

    private Surface? Weigh(FeaturePair pair, Tuning? earlier, bool refines, Surface? old = null)
    {
        Surface? surface = _fitter.Fit(pair, TakePartial(old), NoiseOf(pair), earlier, refines);
        if (!(surface?.Evidence > 0))
            return surface;
        surface.Mesh.Interpolate(surface.Mesh.Center(surface.Values), _after);
        return surface with { Evidence = surface.Evidence / Inflation.BySpread(_rows, _after, _partial, Noise) };
    }

    // For the partial residuals that were last taken.
    private SurfaceNoise NoiseOf(FeaturePair pair) =>
        new(Noise * Inflation.ByGroups(_rows, _fitter.MeshOf(pair, 0), _partial), _rows.Curvature, _additiveVariance);

    // The weighted residuals with a surface, or none, taken out of the fit.
    private double[] TakePartial(Surface? surface)
    {
        _workers.CheckAlive();
        Write(surface, _before);
        TensorPrimitives.MultiplyAdd(_rows.Weights, _before, _rows.Residuals, _partial);
        return _partial;
    }

    private void Replace(Surface? old, Surface? surface)
    {
        Write(old, _before);
        Write(surface, _after);
        TensorPrimitives.Subtract<double>(_after, _before, _after);

        // No surface lies between two of different meshes, and a finer one only adds detail to a fit that has settled.
        bool mayShorten = surface is not null && (old is null || old.Mesh == surface.Mesh);
        double share = _rows.Move(_after, mayShorten, slack: Noise);
        if (share < 1)
        {
            double[] from = old?.Values ?? new double[surface!.Values.Length];
            surface = surface! with { Values = [.. from.Zip(surface.Values, (start, end) => double.Lerp(start, end, share))] };
        }

        int place = old is null ? _kept.Count : _kept.IndexOf(old);
        if (old is not null)
            _kept.RemoveAt(place);
        if (surface is not null)
            _kept.Insert(place, surface);
    }

    private static void Write(Surface? surface, double[] values)
    {
        if (surface is null)
            Array.Clear(values);
        else
            surface.Mesh.Interpolate(surface.Values, values);
    }

    private PairEffect Describe(Surface surface)
    {
        Mesh mesh = surface.Mesh;
        double[] values = Purification.Apply(mesh, surface.Values, _rows);
        double[] coverage = mesh.Gather(_rows.Shares);
        mesh.Interpolate(values, _after);
        double importance = Math.Sqrt(_after.Zip(_rows.Shares, (value, share) => share * value * value).Sum());
        bool isTurned = mesh.Down.Axis.Feature != surface.Pair.First;
        (Side first, Side second) = isTurned ? (mesh.Across, mesh.Down) : (mesh.Down, mesh.Across);
        int[] nodes = [.. Enumerable.Range(0, mesh.Count).Select(at =>
            isTurned ? at % second.Count * first.Count + at / second.Count : at)];
        return new PairEffect(
            first.Axis,
            second.Axis,
            Array.ConvertAll(nodes, node => values[node]),
            surface.Freedom,
            importance,
            1 / (1 + Math.Exp(-LogOdds(surface))),
            Array.ConvertAll(nodes, node => (float)coverage[node]));
    }
}

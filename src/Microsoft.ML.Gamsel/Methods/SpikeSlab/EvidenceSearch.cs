using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// Runs the sampler on one training set. A loss that is not quadratic is sampled through its quadratic model, which is
/// renewed at the posterior mean a few times. So are the screening and the design effects, if there are any.
/// </summary>
internal sealed class EvidenceSearch
{
    // The rounds before the last only find where to take the model, and are this many sweeps long.
    private const int Rounds = 3;
    private const int RoundsToScreen = 2;
    private const int SweepsToRenew = 40;

    // The first part of a chain is left out, while it forgets its start.
    private const double BurnIn = 0.25;

    // The largest slab has effects of this variance: in log-odds, or else in units of a row's noise.
    private const double LargestEffect = 16;

    // A move to the posterior mean may raise the loss, as shrinking does, but a rise by this share of the null loss
    // has left the region where the quadratic model holds.
    private const double Overshoot = 0.1;

    // The share of the deviance that pruning may give up. Near separation the true loss rises far faster than its model.
    private const double PruningBudget = 0.05;
    private const double PruningBudgetOfClassifiers = 0.02;

    // Keeps the heat of an exact fit finite.
    private const double MostHeat = 1e6;

    // Enough draws to give a standard deviation within 6%.
    private const int MostDraws = 200;
    private const int SweepsPerReport = 50;

    // Chains disagree if one takes a feature as likely, and another as unlikely, by this much.
    private const double Disagreement = 0.5;

    private readonly FitContext _context;
    private readonly int _fit;
    private readonly GroupPenalty[] _penalties;
    private readonly SmoothLoss _loss;
    private readonly LossValue _empty;
    private readonly Iterate _point;
    private readonly KeyedRandom _random;
    private readonly double _rows;
    private readonly List<Coefficients> _draws = [];
    private readonly double[]? _designEffects;
    private LossValue _value;
    private double _freedom;

    /// <param name="context">The label's fit.</param>
    /// <param name="fit">Which of its training sets.</param>
    /// <param name="penalties">Say which columns are allowed, and which are always kept.</param>
    /// <param name="start">A rough fit to those rows.</param>
    /// <param name="seed">For the draws.</param>
    /// <param name="designEffects">Those of a <see cref="SharedStart"/>, from which nothing needs renewing; or null.</param>
    public EvidenceSearch(
        FitContext context, int fit, GroupPenalty[] penalties, Solution start, int seed, double[]? designEffects = null)
    {
        _designEffects = designEffects;
        _context = context;
        _fit = fit;
        _penalties = penalties;
        _loss = Problem.CreateLoss(fit);
        _empty = Problem.NullModelOf(fit).Value;
        _random = new KeyedRandom(SplitMix.Hash((ulong)seed) + (ulong)fit);
        DataProfile profile = Problem.Data.Profile;
        _rows = profile.Labels.EffectiveRows * profile.TrainingWeight(Problem.HeldOutFold(fit)) / profile.Labels.Weight;
        _point = new Iterate(Design, start.Coefficients.Bias);
        Set.Add(start.Coefficients, _point.Beta);
        _freedom = start.DegreesOfFreedom.Sum();
        _value = _point.Evaluate(_loss);
    }

    private FitProblem Problem => _context.Problem;

    private Design Design => _context.Design;

    private WorkingSet Set => _point.Set;

    // A constant label leaves no noise to measure evidence against.
    private bool IsConstant => Problem.NullModelOf(_fit).Scale is 0 or double.MaxValue;

    /// <summary>The posterior mean of one short chain, with the degrees of freedom of all its groups together.</summary>
    public Solution FindMean()
    {
        if (!IsConstant)
        {
            Screen();
            Target target = Approximate(isFirst: true);
            MoveToMean(target, Sample(target, SweepsToRenew));
        }

        return new Solution(_point.ToCoefficients(), [_freedom], _value.Loss, Gap: 0, Converged: true);
    }

    /// <param name="sweeps">Of each chain.</param>
    /// <param name="isReported">Whether this is the model's own evidence, with two chains, draws and progress.</param>
    public Evidence Run(int sweeps, bool isReported)
    {
        if (IsConstant)
        {
            Posterior? empty = isReported ? Summarize([], Coefficients.OfBias(0), []) : null;
            return new Evidence(Coefficients.OfBias(_point.Bias), [], empty);
        }

        for (int round = 1; ; round++)
        {
            bool leavesOut = Screen();
            Target target = Approximate(isFirst: round == 1);
            bool isExact = _loss.IsQuadratic && !Problem.Data.Profile.HasGroups;
            if (_designEffects is not null || round >= (isExact ? (leavesOut ? RoundsToScreen : 1) : Rounds))
                return Finish(target, isReported ? SampleTwice(target, sweeps) : Sample(target, sweeps), isReported);
            MoveToMean(target, Sample(target, SweepsToRenew));
        }
    }

    private Noise NoiseAt(double curvature) => Noise.Around(Problem.Family, _rows, _value, _empty, curvature, _freedom);

    private bool Screen()
    {
        // The mean working weight is not known before the Hessian. Where the variance follows from the mean, the mean
        // squared residual estimates it, and elsewhere it hardly depends on the fit.
        double curvature = Problem.Family.Link == LinkFunction.Logit ? _value.ResidualSize * _value.ResidualSize : Problem.MeanWorkingWeight;
        _loss.CompleteGradient(Set, _penalties, double.PositiveInfinity, _point.Gradient);
        return Screening.Admit(Design, _penalties, _point, curvature, NoiseAt(curvature));
    }

    private Target Approximate(bool isFirst)
    {
        QuadraticModel model = _loss.Approximate(Set, _point.Gradient, refresh: !_loss.IsQuadratic);
        Noise noise = NoiseAt(model.BiasCurvature);
        double largest = LargestEffect * _rows * (Problem.Family.Link == LinkFunction.Logit ? model.BiasCurvature / noise.Dispersion : 1);
        int sizes = Slab.SizesUpTo(largest);

        // The start took rows as independent, and may have fitted the very effects of the row groups.
        Coefficients unbiased = isFirst ? Coefficients.OfBias(Problem.NullModelOf(_fit).Bias) : _point.ToCoefficients();
        double[] effects = _designEffects ?? DesignEffects.Measure(Problem, _fit, unbiased, Set.Groups);
        GroupSampler[] samplers = [.. Set.Groups.Order().Select(group =>
        {
            Problem.Data.Workers.CheckAlive();
            GroupPrior prior = GroupPrior.Of(_penalties[group], _context.Plan.Of(Design.TermOf(group)));
            var whitening = Whitening.Of(Design.Groups[group], group, Set, model);
            return new GroupSampler(group, whitening, prior with { DesignEffect = effects[group] }, sizes);
        })];
        int unsampled = _penalties.Count(penalty => !penalty.IsExcluded) - samplers.Length;
        return new Target(model, _point, samplers, unsampled, sizes, noise, Problem.Data.Workers.CheckAlive);
    }

    private GroupPosterior[] Sample(Target target, int sweeps)
    {
        var chain = new Chain(target, _random.Fork());
        for (int sweep = 0; sweep < sweeps; sweep++)
            chain.Sweep(counts: sweep >= (int)(BurnIn * sweeps));
        return chain.Posteriors;
    }

    // The second chain starts from nothing and meets the groups in the other order, so that it can find another mode.
    private GroupPosterior[] SampleTwice(Target target, int sweeps)
    {
        Chain[] chains = [new(target, _random.Fork()), new(target, _random.Fork())];
        int burnIn = (int)(BurnIn * sweeps);
        int sweepsPerDraw = (chains.Length * (sweeps - burnIn) + MostDraws - 1) / MostDraws;
        foreach ((int index, Chain chain) in chains.Index())
        {
            if (index > 0)
                chain.MoveTo(new double[Design.ColumnCount]);
            for (int sweep = 0; sweep < sweeps; sweep++)
            {
                chain.Sweep(counts: sweep >= burnIn, backwards: index > 0, index > 0 ? Heat(sweep, burnIn / 2) : 1);
                if (sweep >= burnIn && sweep % sweepsPerDraw == 0)
                    _draws.Add(EffectsAt(chain.Beta, target));
                if (sweep % SweepsPerReport == 0)
                    Report(chain, index, sweep);
            }

            chain.MoveTo(_point.Beta);
        }

        WarnOfDisagreement(chains[0].Posteriors, chains[1].Posteriors);
        foreach ((GroupPosterior first, GroupPosterior second) in chains[0].Posteriors.Zip(chains[1].Posteriors))
            first.Add(second);
        return chains[0].Posteriors;
    }

    // A classifier's chain is on the flattened scale that predicts best. The effects themselves are larger by that factor.
    private Coefficients EffectsAt(double[] beta, Target target) =>
        Coefficients.Of(Design, 0, beta, Set.Groups).Scale(_ => Problem.Family.Link == LinkFunction.Logit ? 1 / target.Noise.Dispersion : 1);

    // With more columns than rows, the first groups that an empty chain meets can take the whole signal, and are slow to
    // leave. So there the noise falls from the null model's, and the strongest effects enter first.
    private double Heat(int sweep, int sweeps) => sweep < sweeps && Set.Columns.Count > _rows
        ? Math.Pow(Math.Clamp(_empty.Loss / _value.Loss, 1, MostHeat), 1 - (double)sweep / sweeps)
        : 1;

    private void Report(Chain chain, int index, int sweep)
    {
        int terms = Design.CountTerms(Set.Groups.Where(group => Set.Of(chain.Beta, group).ContainsAnyExcept(0)));
        _context.Log.Progress?.Report(new TrainingProgress(Invariant($"sampling, chain {index + 1}"), sweep, 0, terms, null));
    }

    private void WarnOfDisagreement(GroupPosterior[] first, GroupPosterior[] second)
    {
        string[] names = [.. first.Zip(second)
            .Where(pair => Math.Abs(pair.First.Kept - pair.Second.Kept) > Disagreement)
            .Select(pair => _context.NameOf(Design.TermOf(pair.First.Group)))
            .Distinct()];
        if (names.Length > 0)
        {
            _context.Log.Warning(
                $"The sampler's two chains disagree on whether these features matter: {Names.List(names)}. "
                + "Other features can probably stand in for them, and their probabilities are rough. "
                + "Exclude all but one of each such set, or use the SpikeSlab trainer with a larger NumberOfSweeps.");
        }
    }

    private void MoveToMean(Target target, GroupPosterior[] posteriors)
    {
        _point.BeginStep();
        foreach (GroupPosterior posterior in posteriors)
            posterior.WriteMean(_point.Of(posterior.Group));
        _freedom = posteriors.Sum(posterior => posterior.DegreesOfFreedom);
        _point.FollowWithBias(target.Model, _value.BiasGradient);
        double allowed = _loss.IsQuadratic ? double.MaxValue : _value.Loss + Overshoot * _empty.Loss;
        _point.Backtrack(() =>
        {
            _value = _point.Evaluate(_loss);
            return _value.Loss <= allowed;
        });
    }

    private Evidence Finish(Target target, GroupPosterior[] posteriors, bool isReported)
    {
        MoveToMean(target, posteriors);
        Coefficients mean = EffectsAt(_point.Beta, target);

        // Under squared loss the dispersion is the mean deviance, but that of rare counts is far less.
        double dispersion = _value.ResidualSize * _value.ResidualSize / target.Model.BiasCurvature;
        double budget = Problem.Family.Link == LinkFunction.Logit ? PruningBudgetOfClassifiers * 2 * _value.Loss : PruningBudget * dispersion;
        Pruning.Prune(Design, target with { Noise = NoiseAt(target.Model.BiasCurvature) }, posteriors, _point.Beta, budget);

        var ridges = new double[]?[Design.Groups.Length];
        foreach (GroupPosterior posterior in posteriors)
            ridges[posterior.Group] = posterior.RidgeIfKept();
        Posterior? reported = isReported ? Summarize(posteriors, mean, TwinSearch.Find(Design, target, _point.Beta)) : null;
        return new Evidence(_point.ToCoefficients(), ridges, reported);
    }

    private Posterior Summarize(GroupPosterior[] posteriors, Coefficients mean, TermTwins[] twins)
    {
        var kept = new double[Design.Groups.Length];
        var inclusion = new double[Design.Groups.Length];
        var curve = new double[Design.Groups.Length];
        foreach (GroupPosterior posterior in posteriors)
        {
            kept[posterior.Group] = posterior.Kept;
            inclusion[posterior.Group] = posterior.Clear;
            curve[posterior.Group] = Design.Groups[posterior.Group].Curve is null ? 0 : posterior.ClearRest;
        }

        return new Posterior(kept, inclusion, curve, mean, _draws, twins);
    }
}

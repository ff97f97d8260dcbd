using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Reml;

/// <summary>Neighbouring columns whose ridge is one smoothing parameter times a fixed diagonal.</summary>
/// <param name="Group">The column group that they belong to.</param>
/// <param name="First">Where they start in the vectors of a <see cref="WorkingModel"/>.</param>
/// <param name="Metric">The diagonal.</param>
/// <param name="IsEstimated">False keeps the parameter at its first value.</param>
internal sealed record RidgePart(int Group, int First, double[] Metric, bool IsEstimated)
{
    /// <summary>The smoothing parameter. A dead part keeps its last, from which it can come back.</summary>
    public double Strength { get; set; }

    /// <summary>The effective degrees of freedom; 0 for a dead part.</summary>
    public double Freedom { get; set; }
}

/// <summary>
/// The loss per row to second order, with the bias profiled out: Constant - Linear' beta + beta' Hessian beta / 2.
/// </summary>
internal sealed record WorkingModel(double[] Hessian, double[] Linear, double Constant);

/// <summary>
/// Maximizes a working model's restricted likelihood over the parts' smoothing parameters, by Wood and Fasiolo's
/// Fellner-Schall update. A parameter on its way to infinity crawls, so a step grows for as long as it keeps its sign.
/// </summary>
/// <param name="parts">Updated in place.</param>
/// <param name="rows">The number of rows.</param>
/// <param name="knownDispersion">Whether the dispersion is 1.</param>
/// <param name="weakest">The least smoothing parameter, which keeps the matrix positive definite.</param>
/// <param name="leastDeviance">Stands for a smaller mean deviance, which is rounding.</param>
/// <param name="checkAlive">Throws when the fit is cancelled.</param>
internal sealed class FellnerSchall(
    RidgePart[] parts, double rows, bool knownDispersion, double weakest, double leastDeviance, Action checkAlive)
{
    // A part that has less freedom than this, and is still losing it, is dead.
    private const double DeadFreedom = 1e-3;

    // On the logarithms of the parameters.
    private const double LongestStep = 3;

    // The criterion must rise by more than this before a lengthened step counts as too long.
    private const double CriterionSlack = 1e-6;

    // Keeps the dispersion finite when the parts use up all the rows.
    private const double LeastResidualFreedom = 1e-3;

    private double[] _factor = [];

    /// <summary>Writes the coefficients at the estimate, with those of dead parts exactly zero.</summary>
    /// <returns>The longest plain update that remains, as the logarithm of its factor.</returns>
    public double Estimate(WorkingModel model, double tolerance, int mostIterations, double[] beta)
    {
        List<ParameterSearch> alive = [.. parts.Select(part => new ParameterSearch(part))];
        double last = double.PositiveInfinity;
        for (int iteration = 1; ; iteration++)
        {
            checkAlive();
            double criterion = Evaluate(model, alive, beta);
            bool overshot = criterion > last + CriterionSlack && alive.Exists(search => search.Multiplier > 1);
            if (overshot && iteration < mostIterations)
            {
                alive.ForEach(search => search.ShortenStep(weakest));
                continue;
            }

            double gap = alive.Select(search => Math.Abs(search.Update)).DefaultIfEmpty().Max();
            if (iteration >= mostIterations || (gap <= tolerance && !alive.Exists(IsDead)))
                return gap;

            // Dropping a part moves the criterion a little, so the next step has nothing to be compared with.
            last = alive.Exists(IsDead) ? double.PositiveInfinity : criterion;
            alive.RemoveAll(IsDead);
            alive.ForEach(search => search.TakeStep(weakest));
        }

        static bool IsDead(ParameterSearch search) =>
            search.Part is { IsEstimated: true, Freedom: < DeadFreedom } && search.Update >= 0;
    }

    // Fits the live parts, sets their freedom and plain updates, and returns minus twice the restricted log-likelihood.
    private double Evaluate(WorkingModel model, List<ParameterSearch> alive, double[] beta)
    {
        int[] columns = [.. alive.SelectMany(search => Enumerable.Range(search.Part.First, search.Part.Metric.Length))];
        double[] ridge = [.. alive.SelectMany(search => search.Part.Metric.Select(d => d * search.Part.Strength))];
        double[] linear = Array.ConvertAll(columns, column => model.Linear[column]);
        double[] solution = [.. linear];
        double[] variances = new double[columns.Length];
        int n = columns.Length;
        if (_factor.Length < n * n)
            _factor = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<double> row = model.Hessian.AsSpan(columns[i] * beta.Length, beta.Length);
            for (int j = 0; j <= i; j++)
                _factor[i * n + j] = row[columns[j]];
            _factor[i * n + i] += ridge[i];
        }

        if (!Cholesky.TrySolve(_factor, solution))
        {
            throw new InvalidOperationException(
                "The double penalty cannot be fitted, because the features are too nearly dependent. " +
                "Remove duplicated features, or choose another Penalty.");
        }

        checkAlive();
        Cholesky.InverseDiagonal(_factor, variances);

        Array.Clear(beta);
        foreach (RidgePart part in parts)
            part.Freedom = 0;
        double logDeterminants = 0;
        var sizes = new double[alive.Count];
        int first = 0;
        for (int p = 0; p < alive.Count; p++)
        {
            int end = first + alive[p].Part.Metric.Length;
            for (int i = first; i < end; i++)
            {
                beta[columns[i]] = solution[i];
                alive[p].Part.Freedom += Math.Max(1 - ridge[i] * variances[i], 0);
                sizes[p] += ridge[i] * solution[i] * solution[i];
                logDeterminants += Math.Log(_factor[i * n + i] * _factor[i * n + i] / ridge[i]);
            }

            first = end;
        }

        double penalized = 2 * model.Constant - TensorPrimitives.Dot<double>(linear, solution);
        double remaining = Math.Max(rows - 1 - parts.Sum(part => part.Freedom), LeastResidualFreedom);
        double dispersion = knownDispersion ? 1 : rows * Math.Max(penalized - sizes.Sum(), leastDeviance) / remaining;
        for (int p = 0; p < alive.Count; p++)
            alive[p].Update = PlainUpdate(alive[p].Part, sizes[p], dispersion);

        double misfit = knownDispersion ? rows * penalized : (rows - 1) * Math.Log(Math.Max(penalized, leastDeviance));
        return logDeterminants + misfit;
    }

    // The logarithm of Fellner and Schall's factor, for a part whose penalty at the solution is the given one.
    private double PlainUpdate(RidgePart part, double penalty, double dispersion)
    {
        if (!part.IsEstimated)
            return 0;
        if (part.Freedom == 0 || penalty == 0)
            return LongestStep;
        return Math.Max(Math.Log(dispersion * part.Freedom / (rows * penalty)), Math.Log(weakest / part.Strength));
    }

    /// <summary>The search for one part's smoothing parameter, whose steps are multiples of the plain update.</summary>
    private sealed class ParameterSearch(RidgePart part)
    {
        // A step is cut faster than it grows, so that an overshoot is soon undone.
        private const double MostGrowth = 2;
        private const double Cut = 4;

        private double _lastStrength;
        private double _lastUpdate;

        public RidgePart Part => part;

        /// <summary>The logarithm of the factor that the plain update would multiply the parameter by.</summary>
        public double Update { get; set; }

        /// <summary>The last step, in plain updates.</summary>
        public double Multiplier { get; private set; } = 1;

        public void TakeStep(double weakest)
        {
            // While the update shrinks without turning, a secant says how far its root is.
            bool isGrowing = Update * _lastUpdate > 0 && Math.Abs(Update) >= Math.Abs(_lastUpdate);
            double secant = isGrowing ? double.PositiveInfinity : Multiplier * _lastUpdate / (_lastUpdate - Update);
            double most = Math.Min(MostGrowth * Multiplier, Math.Max(LongestStep / Math.Abs(Update), 1));
            Multiplier = _lastUpdate == 0 ? 1 : Math.Clamp(secant, 1, most);
            _lastStrength = part.Strength;
            _lastUpdate = Update;
            Move(weakest);
        }

        public void ShortenStep(double weakest)
        {
            Multiplier = Math.Max(Multiplier / Cut, 1);
            Move(weakest);
        }

        private void Move(double weakest)
        {
            double step = Math.Clamp(Multiplier * _lastUpdate, -LongestStep, LongestStep);
            part.Strength = Math.Max(_lastStrength * Math.Exp(step), weakest);
        }
    }
}

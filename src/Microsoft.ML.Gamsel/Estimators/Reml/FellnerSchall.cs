using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Estimators.Reml;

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

/// <summary>The loss per row to second order, with the bias profiled out: Constant - Linear' beta + beta' Hessian beta / 2.</summary>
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
internal sealed class FellnerSchall(RidgePart[] parts, double rows, bool knownDispersion, double weakest, double leastDeviance, Action checkAlive)
{
    // A part that has less freedom than this, and is still losing it, is dead.
    private const double DeadFreedom = 1e-3;

    // On the logarithms of the parameters.
    private const double LongestStep = 3;

    private double[] _factor = [];

    /// <summary>Writes the coefficients at the estimate, with those of dead parts exactly zero.</summary>
    /// <returns>The longest plain update that remains, as the logarithm of its factor.</returns>
    public double Estimate(WorkingModel model, double tolerance, int mostIterations, double[] beta)
    {
        List<Walker> alive = [.. parts.Select(part => new Walker(part))];
        double last = double.PositiveInfinity;
        for (int iteration = 1; ; iteration++)
        {
            checkAlive();
            double criterion = Evaluate(model, alive, beta);
            if (criterion > last + 1e-6 && iteration < mostIterations && alive.Exists(walker => walker.Boost > 1))
            {
                alive.ForEach(walker => walker.Retreat(weakest));
                continue;
            }

            double gap = alive.Select(walker => Math.Abs(walker.Update)).DefaultIfEmpty().Max();
            if (iteration >= mostIterations || (gap <= tolerance && !alive.Exists(IsDead)))
                return gap;

            // Dropping a part moves the criterion a little, so the next step has nothing to be compared with.
            last = alive.Exists(IsDead) ? double.PositiveInfinity : criterion;
            alive.RemoveAll(IsDead);
            alive.ForEach(walker => walker.Advance(weakest));
        }

        static bool IsDead(Walker walker) => walker.Part is { IsEstimated: true, Freedom: < DeadFreedom } && walker.Update >= 0;
    }

    // Fits the live parts, sets their freedom and plain updates, and returns minus twice the restricted log-likelihood.
    private double Evaluate(WorkingModel model, List<Walker> alive, double[] beta)
    {
        int[] columns = [.. alive.SelectMany(walker => Enumerable.Range(walker.Part.First, walker.Part.Metric.Length))];
        double[] ridge = [.. alive.SelectMany(walker => walker.Part.Metric.Select(d => d * walker.Part.Strength))];
        double[] linear = Array.ConvertAll(columns, column => model.Linear[column]), solution = [.. linear], variances = new double[columns.Length];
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
            throw new InvalidOperationException("The double penalty cannot be fitted, because the features are too nearly dependent. Remove duplicated features, or choose another Penalty.");
        checkAlive();
        Cholesky.InverseDiagonal(_factor, variances);

        Array.Clear(beta);
        Array.ForEach(parts, part => part.Freedom = 0);
        double logDeterminants = 0;
        var sizes = new double[alive.Count];
        for (int p = 0, i = 0; p < alive.Count; p++)
        {
            for (int end = i + alive[p].Part.Metric.Length; i < end; i++)
            {
                beta[columns[i]] = solution[i];
                alive[p].Part.Freedom += Math.Max(1 - ridge[i] * variances[i], 0);
                sizes[p] += ridge[i] * solution[i] * solution[i];
                logDeterminants += Math.Log(_factor[i * n + i] * _factor[i * n + i] / ridge[i]);
            }
        }

        double penalized = 2 * model.Constant - TensorPrimitives.Dot<double>(linear, solution), remaining = Math.Max(rows - 1 - parts.Sum(part => part.Freedom), 1e-3);
        double dispersion = knownDispersion ? 1 : rows * Math.Max(penalized - sizes.Sum(), leastDeviance) / remaining;
        foreach ((int p, Walker walker) in alive.Index())
        {
            RidgePart part = walker.Part;
            walker.Update = !part.IsEstimated ? 0 : part.Freedom == 0 || sizes[p] == 0 ? LongestStep
                : Math.Max(Math.Log(dispersion * part.Freedom / (rows * sizes[p])), Math.Log(weakest / part.Strength));
        }

        return logDeterminants + (knownDispersion ? rows * penalized : (rows - 1) * Math.Log(Math.Max(penalized, leastDeviance)));
    }

    private sealed class Walker(RidgePart part)
    {
        private double _from, _taken;

        public RidgePart Part => part;

        /// <summary>The logarithm of the factor that the plain update would multiply the parameter by.</summary>
        public double Update { get; set; }

        /// <summary>The last step, in plain updates.</summary>
        public double Boost { get; private set; } = 1;

        public void Advance(double weakest)
        {
            // While the update shrinks without turning, a secant says how far its root is.
            double secant = Update * _taken > 0 && Math.Abs(Update) >= Math.Abs(_taken) ? double.PositiveInfinity : Boost * _taken / (_taken - Update);
            Boost = _taken == 0 ? 1 : Math.Clamp(secant, 1, Math.Min(2 * Boost, Math.Max(LongestStep / Math.Abs(Update), 1)));
            (_from, _taken) = (part.Strength, Update);
            Move(weakest);
        }

        public void Retreat(double weakest)
        {
            Boost = Math.Max(Boost / 4, 1);
            Move(weakest);
        }

        private void Move(double weakest) => part.Strength = Math.Max(_from * Math.Exp(Math.Clamp(Boost * _taken, -LongestStep, LongestStep)), weakest);
    }
}

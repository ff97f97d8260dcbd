using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>
/// The cubic smoothing spline, by banded systems in B-splines. Its smoothing parameter follows the working weights, so
/// that the degrees of freedom stay as asked, as in R's gam.
/// </summary>
internal sealed class SplineSmoother : Smoother
{
    // The logarithm of the smoothing parameter, in units of the traces' ratio. These ends interpolate and give a line.
    private const double Roughest = -18;
    private const double Smoothest = 23;

    // A criterion is scanned in steps that add about a quarter to the degrees of freedom.
    private const double ScanStep = 1;

    // Each refinement divides the step by this, until it no longer changes the fit visibly.
    private const double Refinement = 5;
    private const double FinestStep = 0.01;

    // The fewest degrees of freedom. Those of a line would take an infinite parameter.
    private const double NearlyLinear = 1.002;

    // The scan stops at a trace of half the rows, but even very few rows may have this one, which allows a bend.
    private const double LeastTraceLimit = 2.5;

    // A smaller relative change in the degrees of freedom is not worth fitting again.
    private const double ChangeThatMatters = 0.01;

    private readonly BSplines _splines;
    private readonly Equations _prior;
    private readonly double[] _sums;
    private readonly double[] _coefficients;
    private readonly double[] _blend;
    private Equations? _working;
    private double _wanted;

    /// <param name="splines">The feature's splines.</param>
    /// <param name="gram">B'WB over this fit's rows.</param>
    /// <param name="degreesOfFreedom">The trace less 1, until a criterion chooses.</param>
    /// <param name="criterion">What <see cref="Tune"/> minimizes.</param>
    public SplineSmoother(BSplines splines, Tridiagonal gram, double degreesOfFreedom, SmoothingCriterion? criterion)
    {
        _splines = splines;
        _wanted = degreesOfFreedom;
        Criterion = criterion;
        _prior = new Equations(splines);
        _sums = new double[splines.Length];
        _coefficients = new double[splines.Length];
        _blend = splines.NewMatrix();
        _prior.Weigh(gram, degreesOfFreedom);
    }

    public SmoothingCriterion? Criterion { get; }

    public override double DegreesOfFreedom => _prior.Trace - 1;

    public override void Reweigh(Tridiagonal working)
    {
        _working ??= new Equations(_splines);
        _working.Weigh(working, _wanted);
    }

    public override void Load(ReadOnlySpan<double> sums) => _splines.Project(sums, _sums);

    public override void Smooth(Span<double> function) => Solve(_prior.Factor, function);

    public override void Smooth(double kappa, Span<double> function)
    {
        TensorPrimitives.MultiplyAdd<double>(_prior.Matrix, kappa, _working!.Matrix, _blend);
        Band.Factor(_blend);
        Solve(_blend, function);
    }

    /// <summary>Chooses the degrees of freedom by the criterion.</summary>
    /// <param name="residuals">The partial residuals, whose sums have been loaded.</param>
    /// <returns>Whether they changed by enough to matter.</returns>
    public bool Tune(PartialResiduals residuals)
    {
        Equations system = _working ?? _prior;
        var function = new double[residuals.Nodes];
        var leverages = new Tridiagonal(function.Length);
        double best = Smoothest;
        double least = double.PositiveInfinity;
        double before = _wanted;

        // The criterion often has several minima, and one more where the spline interpolates, which is kept out of reach.
        double mostTrace = Math.Max(residuals.Count / 2.0, LeastTraceLimit);
        for (double rho = Smoothest; rho >= Roughest; rho -= ScanStep)
        {
            double trace = system.Set(rho);
            if (!(trace <= mostTrace))
                break;
            double score = trace - 1 < NearlyLinear ? double.PositiveInfinity : Score();
            if (score < least)
            {
                best = rho;
                least = score;
            }
        }

        // Parabolas through ever nearer neighbours.
        for (double step = ScanStep; step > FinestStep && double.IsFinite(least); step /= Refinement)
        {
            double left = ScoreAt(best - step);
            double middle = ScoreAt(best);
            double right = ScoreAt(best + step);
            double bend = left - 2 * middle + right;
            if (bend > 0 && double.IsFinite(bend))
                best += step * Math.Clamp((left - right) / (2 * bend), -1, 1);
        }

        _wanted = Math.Max(system.Set(Math.Clamp(best, Roughest, Smoothest)) - 1, NearlyLinear);
        _working?.Calibrate(_wanted);
        _prior.Calibrate(_wanted);
        return Math.Abs(_wanted - before) > ChangeThatMatters * before;

        double ScoreAt(double rho)
        {
            system.Set(rho);
            return Score();
        }

        double Score()
        {
            Solve(system.Factor, function);
            if (Criterion == SmoothingCriterion.Gcv)
                return residuals.Gcv(function, system.Trace);
            _splines.Combine(system.Inverse, leverages);
            return residuals.LeaveOneOut(function, leverages);
        }
    }

    private void Solve(double[] factor, Span<double> function)
    {
        _sums.CopyTo(_coefficients, 0);
        Band.Solve(factor, _coefficients);
        _splines.Combine(_coefficients, function);
    }

    /// <summary>The matrix N'GN + alpha Omega under one set of weights.</summary>
    private sealed class Equations(BSplines splines)
    {
        // The trace falls about as the fourth root of the parameter, which gives the search its first slope.
        private const double TypicalSlope = -0.25;
        private const double FirstGuess = 8;

        // Keeps the logarithm finite where rounding takes the trace down to 1.
        private const double LeastFreedom = 1e-3;

        private readonly double[] _gram = splines.NewMatrix();
        private readonly double _penaltyTrace = Band.Trace(splines.Penalty);
        private double _unit;
        private double _rho = FirstGuess;

        public double[] Matrix { get; } = splines.NewMatrix();

        public double[] Factor { get; } = splines.NewMatrix();

        public double[] Inverse { get; } = splines.NewMatrix();

        public double Trace { get; private set; }

        public void Weigh(Tridiagonal gram, double degreesOfFreedom)
        {
            splines.Project(gram, _gram);
            _unit = TensorPrimitives.Sum<double>(gram.Diagonal) / _penaltyTrace;
            Calibrate(degreesOfFreedom);
        }

        public void Calibrate(double degreesOfFreedom)
        {
            SecantSearch.Falling(Excess, _rho, Roughest, Smoothest, TypicalSlope);

            double Excess(double rho) => Math.Log(Math.Max(Set(rho) - 1, LeastFreedom) / degreesOfFreedom);
        }

        /// <returns>The smoother's trace.</returns>
        public double Set(double rho)
        {
            _rho = rho;
            TensorPrimitives.MultiplyAdd<double>(splines.Penalty, _unit * Math.Exp(rho), _gram, Matrix);
            Matrix.CopyTo(Factor, 0);
            Band.Factor(Factor);
            Band.Invert(Factor, Inverse);
            Trace = Band.TraceOfProduct(Inverse, _gram);
            return Trace;
        }
    }
}

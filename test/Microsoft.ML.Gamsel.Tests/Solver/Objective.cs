using MathNet.Numerics;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Methods.Checks;
using Microsoft.ML.Gamsel.Pipeline.Training;

namespace Microsoft.ML.Gamsel.Tests.Solver;

/// <summary>
/// The GAMSEL objective, written out from its definition. It takes the basis functions from the library and the coefficients
/// from the public shapes, and shares no code with the solver or the families. Basis size and degrees of freedom must be set.
/// </summary>
internal sealed class Objective
{
    private readonly Table _table;
    private readonly GamselOptions _options;
    private readonly double[] _shares;
    private readonly double _ridgeUnit = 1;

    public Objective(Table table, GamselOptions options)
    {
        (_table, _options, Bases) = (table, options, BasesOf(table, options));
        double total = Enumerable.Range(0, table.Rows).Sum(table.Weight);
        _shares = [.. Enumerable.Range(0, table.Rows).Select(i => table.Weight(i) / total)];
        double bias = FindRoots.OfFunction(b => Mean(i => Residual(i, b + Offset(i))), -30, 30, 1e-13, 1000);
        Scale = Math.Sqrt(Mean(i => Math.Pow(Residual(i, bias + Offset(i)), 2)));
        if (options.Family is RegressionFamily.Poisson or RegressionFamily.Gamma or RegressionFamily.Tweedie or RegressionFamily.NegativeBinomial)
            _ridgeUnit = Mean(i => Residual(i, bias + Offset(i) - 1e-5) - Residual(i, bias + Offset(i) + 1e-5)) / 2e-5;
    }

    public FeatureBasis[] Bases { get; }

    /// <summary>The size of the null model's residuals.</summary>
    public double Scale { get; }

    public static FeatureBasis[] BasesOf(Table table, BasisOptions options)
    {
        var ml = new MLContext(1);
        options.ExampleWeightColumnName = table.Weights is null ? null : "Weight";
        return BasisAnnotation.Read(
            ml.Transforms.SplineBasis("Features", options: options)
                .Fit(table.View(ml))
                .GetOutputSchema(table.View(ml).Schema)["Features"]).Bases;
    }

    /// <summary>A basis's functions at one value; 0 where it is missing.</summary>
    public static double[] Row(CurveBasis basis, double x)
    {
        var row = new double[basis.Size];
        if (!double.IsNaN(x))
            basis.Evaluate(x, row);
        return row;
    }

    /// <summary>
    /// The worst violation of the optimality conditions, over <see cref="Scale"/>. A norm's subgradients at c are the vectors
    /// within its dual ball whose product with c is the norm of c.
    /// </summary>
    public double Violation(AdditiveModelParameters model)
    {
        double[] residuals = Residuals(model);
        double lambda = model.Path.Lambdas[model.Path.SelectedIndex], single = lambda
            * Math.Min(_options.Gamma, 1 - _options.Gamma), worst = Math.Abs(Mean(i => residuals[i]));
        foreach ((ShapeFunction term, FeatureBasis basis) in model.Terms.Zip(Bases))
        {
            float[] x = [.. _table.X.Select(row => row[term.Slot])];
            if (term.Levels.Count > 0)
            {
                float[] levels = [.. x.Distinct()];
                double scale = Math.Sqrt(
                    (levels.Length - 1) / (1 - levels.Sum(level => Math.Pow(Mean(i => x[i].Equals(level) ? 1 : 0), 2))));
                double center = levels.Average(level => term.Evaluate(level));
                PlainGroup(
                    [.. levels.Select(level => (term.Evaluate(level) - center) / scale)],
                    [.. levels.Select(level => scale * Mean(i => x[i].Equals(level) ? residuals[i] : 0))],
                    single * Math.Sqrt(levels.Length - 1));
                continue;
            }

            if (Mean(i => float.IsNaN(x[i]) ? 1 : 0) is > 0 and double missing)
            {
                double Indicator(int i) => ((float.IsNaN(x[i]) ? 1 : 0) - missing) / Math.Sqrt(missing * (1 - missing));
                PlainGroup(
                    [term.MissingEffect == 0 ? 0 : Mean(i => Indicator(i) * term.Evaluate(x[i]))],
                    [Mean(i => Indicator(i) * residuals[i])],
                    single);
            }

            (double[] c, double[] g) = Curve(term, residuals);
            if (c.Length == 1)
                PlainGroup(c, g, single);
            else
            {
                (double a, double b) = Radii(basis.Curve, lambda);
                worst = Math.Max(
                    worst,
                    Math.Max(Math.Abs(g[0]) - a, Norm(g.Select((value, k) => value / Math.Sqrt(basis.Curve.Roughness[k]))) - b));
                Align(c, g, Penalty(basis.Curve, c, lambda));
            }
        }

        return worst / Scale;

        void PlainGroup(double[] c, double[] g, double radius)
        {
            worst = Math.Max(worst, Norm(g) - radius);
            Align(c, g, radius * Norm(c));
        }

        void Align(double[] c, double[] g, double penalty) =>
            worst = Norm(c) == 0 ? worst : Math.Max(worst, Math.Abs(penalty - c.Zip(g, (u, v) => u * v).Sum()) / Norm(c));
    }

    public double[] Residuals(AdditiveModelParameters model) => [.. model.LinkScores(_table).Select((eta, i) => Residual(i, eta))];

    /// <summary>A numeric term's coefficients, and minus the gradient of the loss and the ridge in them.</summary>
    public (double[] Coefficients, double[] Gradient) Curve(ShapeFunction term, double[] residuals)
    {
        CurveBasis basis = Bases[term.Slot].Curve;
        double[][] u = [.. _table.X.Select(row => Row(basis, row[term.Slot]))];
        double[] effects = [.. _table.X.Select(row => term.Evaluate(row[term.Slot]))];
        double[] c =
        [
            .. basis.Roughness.Select((_, k) => k > 0 && term.Status != TermStatus.Nonlinear ? 0 : Mean(i => u[i][k] * effects[i])),
        ];
        c[0] = term.Slope == 0 ? 0 : c[0];
        double wanted = (_options.DegreesOfFreedom.Value - 1) * (basis.Size - 1) / (_options.BasisSize.Value - 1);
        double psi = basis.Size == 1
            ? 0
            : _ridgeUnit
                * FindRoots.OfFunction(p => basis.Roughness.Skip(1).Sum(d => 1 / (1 + p * d)) - wanted, 0, 100, 1e-14, 1000);
        return (c, [.. c.Select((value, k) => Mean(i => u[i][k] * residuals[i]) - (k == 0 ? 0 : psi * basis.Roughness[k] * value))]);
    }

    /// <summary>The selection penalty, at the cheapest split of the line between alpha and beta.</summary>
    public double Penalty(CurveBasis basis, double[] c, double lambda)
    {
        (double a, double b) = Radii(basis, lambda);
        double curves = c.Select((value, k) => k == 0 ? 0 : basis.Roughness[k] * value * value).Sum(), low = 0, high = Math.Abs(c[0]);
        for (int i = 0; i < 100; i++)
            (low, high) = Cost((2 * low + high) / 3) < Cost((low + 2 * high) / 3)
                ? (low, (low + 2 * high) / 3)
                : ((2 * low + high) / 3, high);
        return Cost(low);

        double Cost(double alpha) => a * alpha + b * Math.Sqrt(Math.Pow(Math.Abs(c[0]) - alpha, 2) + curves);
    }

    private static double Norm(IEnumerable<double> values) => Math.Sqrt(values.Sum(value => value * value));

    private (double A, double B) Radii(CurveBasis basis, double lambda) =>
        (lambda * _options.Gamma, lambda * (1 - _options.Gamma) * Math.Sqrt(basis.Roughness.Sum(d => 1 / d)));

    private double Mean(Func<int, double> value) => _shares.Select((share, i) => share * value(i)).Sum();

    private double Offset(int row) => _table.Offsets?[row] ?? 0;

    private double Residual(int row, double eta)
    {
        double y = _table.Y[row];
        return _table.IsBinary ? y - 1 / (1 + Math.Exp(-eta)) : _options.Family switch
        {
            RegressionFamily.Gaussian => y - eta,
            RegressionFamily.Huber => Math.Clamp(y - eta, -_options.HuberDelta.Value, _options.HuberDelta.Value),
            RegressionFamily.Quantile => Messy.QuantileScale * (Messy.QuantileLevel - 1 / (1 + Math.Exp((y - eta) / Messy.QuantileWidth))),
            RegressionFamily.NegativeBinomial => (y - Math.Exp(eta)) / (1 + Math.Exp(eta) / _options.NegativeBinomialTheta.Value),
            RegressionFamily.Poisson => y - Math.Exp(eta),
            RegressionFamily.Gamma => y / Math.Exp(eta) - 1,
            _ => (y - Math.Exp(eta)) * Math.Exp(eta * (1 - _options.TweediePower)),
        };
    }
}

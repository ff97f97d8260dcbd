using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Methods.Gamsel;
using Microsoft.ML.Gamsel.Methods.SpikeSlab;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>
/// Finds the repeated values that lie off their feature's curve. A step at such a value and a sharp bend beside it fit
/// almost alike, and neither a path nor a sampler moves well between the two. So their marginal likelihoods are compared
/// once, on a rough fit's partial residuals, and the fit is then offered only the better.
/// </summary>
internal static class SpecialValueSearch
{
    // The log prior odds against a step, which a line through the value then gets less than once in 300 fits.
    private const double StepPrice = 3;

    // A curve costs more, since it has its pick of priors, and one that bends only to reach a lone value is a step.
    private const double CurvePrice = 5;

    // Both quadratic models understate a large step that the rough fit has already taken, so its second hearing is lenient.
    private const double LargeStepPrice = StepPrice / 2;

    // On the link scale. Across a larger step a row's working weight can change sevenfold or more.
    private const double LargeStep = 2;

    // The prior variances that a curve may have, as multiples of a line's, and how they fall with roughness: as for a
    // cubic spline, or for a function with kinks.
    private static readonly double[] CurveSizes = [.. Enumerable.Range(-7, 10).Select(power => Math.Pow(4, power))];
    private static readonly double[] Decays = [1, 0.5];

    /// <summary>The features that get more special values, and all their repeated values.</summary>
    /// <param name="context">The label's fit.</param>
    /// <param name="withBases">Gives the same fit with other bases, for which the rows are already encoded.</param>
    public static Dictionary<int, RepeatedValues> Choose(FitContext context, Func<FeatureBasis[], FitContext> withBases)
    {
        // A smoother's grid has no rough fit.
        FeatureBasis[] bases = context.Bases.Bases;
        if (!bases.Any(HasOpenValues) || bases.Any(basis => basis.Grid is not null))
            return [];

        // A quadratic model holds only near its fit, and one taken at a bend would see no step. Squared loss is its own model.
        bool isExact = context.Problem.Family.IsQuadratic;
        FitContext trial = isExact ? context : withBases(Array.ConvertAll(bases, OnTrial));
        var estimator = new GamselEstimator(GamselEstimator.UsualGamma);
        Verdict[] verdicts = Judge(trial, estimator.RoughSolution(trial), StepPrice);

        // A step that nearly separates the labels leaves its own fit no weight to show it by. The fit without it does.
        if (!isExact && verdicts.Any(verdict => verdict.IsRefusedLarge.Contains(true)))
        {
            Verdict[] again = Judge(trial, estimator.RoughSolutionWithoutTrials(trial), LargeStepPrice);
            verdicts = [.. verdicts.Zip(again, (first, second) => first.Or(second))];
        }

        return verdicts
            .Where(verdict => !verdict.IsSpecial.SequenceEqual(Before(verdict).IsSpecial))
            .ToDictionary(verdict => verdict.Feature, verdict => Before(verdict) with { IsSpecial = verdict.IsSpecial });

        RepeatedValues Before(Verdict verdict) => bases[verdict.Feature].Repeated!;

        static FeatureBasis OnTrial(FeatureBasis basis) =>
            HasOpenValues(basis) ? basis with { Repeated = basis.Repeated! with { IsOnTrial = true } } : basis;
    }

    private static bool HasOpenValues(FeatureBasis basis) => basis.Repeated?.IsSpecial.Contains(false) == true;

    private static Verdict[] Judge(FitContext context, Solution rough, double price)
    {
        Design design = context.Design;
        int[] groups = [.. Enumerable.Range(0, design.Groups.Length)
            .Where(group => design.Groups[group].Curve is not null && HasOpenValues(BasisOf(group)))];
        Coefficients model = rough.Coefficients;
        Sums[] sums = [.. groups.Select(group => new Sums(FeatureOf(group), BasisOf(group), design.Groups[group]))];
        double curvature = 0;
        double squares = 0;
        context.Problem.ForEachBlock(0, model, (block, residuals, weights) =>
        {
            var all = new Cell(
                TensorPrimitives.Sum(residuals), TensorPrimitives.Sum(weights), TensorPrimitives.SumOfSquares(residuals));
            curvature += all.Weight;
            squares += all.Squares;
            foreach (Sums own in sums)
                own.Add(block, residuals, weights, all);
        });

        Coefficients empty = Coefficients.OfBias(context.Problem.NullModelOf(0).Bias);
        double[] effects = DesignEffects.Measure(context.Problem, 0, empty, groups);
        double rows = context.Problem.Data.Profile.Labels.EffectiveRows;

        // A fit's own residuals are too small, and near separation they vanish. The sampler's noise allows for both.
        LossValue nothing = context.Problem.NullModelOf(0).Value;
        LossValue reached = nothing with { ResidualSize = Math.Sqrt(rows * squares) };
        double freedom = rough.DegreesOfFreedom.Sum();
        double leastNoise = Noise.Around(context.Problem.Family, rows, reached, nothing, curvature, freedom).Variance;
        var verdicts = new Verdict[groups.Length];
        context.Problem.Data.Workers.For(groups.Length, i =>
        {
            double[] fitted = Fitted(groups[i]);
            double noise = effects[groups[i]] * Math.Max(sums[i].Noise, leastNoise);
            bool[] isSpecial = sums[i].Compare(fitted, rows / effects[groups[i]], noise).Choose(price);
            double[] steps = fitted[^isSpecial.Length..];
            bool[] isRefusedLarge = [.. steps.Zip(isSpecial, (step, special) => !special && Math.Abs(step) > LargeStep)];
            verdicts[i] = new Verdict(FeatureOf(groups[i]), isSpecial, isRefusedLarge);
        });
        return verdicts;

        int FeatureOf(int group) => design.TermOf(group).Inputs[0];

        FeatureBasis BasisOf(int group) => context.Bases.Bases[FeatureOf(group)];

        // The coefficients of a term's first group, which is its curve, and then the step at each of its values.
        double[] Fitted(int group)
        {
            var fitted = new double[design.SizeOf(group) + BasisOf(group).Repeated!.Values.Length];
            var shape = new Shape();
            foreach ((int k, ColumnGroup columns) in design.TermOf(group).Groups.Index())
            {
                int at = Array.BinarySearch(model.Groups, group + k);
                if (at >= 0 && k == 0)
                    model[at].CopyTo(fitted);
                else if (at >= 0)
                    columns.Describe(model[at], shape);
            }

            shape.Steps?.CopyTo(fitted, design.SizeOf(group));
            return fitted;
        }
    }

    private sealed record Verdict(int Feature, bool[] IsSpecial, bool[] IsRefusedLarge)
    {
        public Verdict Or(Verdict second) => this with
        {
            IsSpecial = [.. IsSpecial.Select((special, place) => special || (IsRefusedLarge[place] && second.IsSpecial[place]))],
        };
    }

    private readonly record struct Cell(double Residual, double Weight, double Squares)
    {
        public static Cell operator +(Cell a, Cell b) => new(a.Residual + b.Residual, a.Weight + b.Weight, a.Squares + b.Squares);

        public static Cell operator -(Cell a, Cell b) => new(a.Residual - b.Residual, a.Weight - b.Weight, a.Squares - b.Squares);
    }

    // One feature's sums over the rows that are on its curve.
    private sealed class Sums(int feature, FeatureBasis basis, ColumnGroup columns)
    {
        private readonly RepeatedValues _repeated = basis.Repeated!;
        private readonly CurveBasis _curve = basis.Curve!;
        private readonly PieceMoments _moments = new(basis.Curve!.Pieces, basis.HasSpecialZero);
        private readonly double[] _gradient = new double[columns.Size];
        private readonly Cell[] _cells = new Cell[basis.Repeated!.Values.Length];
        private Cell _others;

        /// <summary>That of the rows at the values or of the others, whichever are noisier, per unit of weight.</summary>
        public double Noise => Math.Max(_others.Squares / _others.Weight, Repeated.Squares / Repeated.Weight);

        private Cell Repeated => _cells.Aggregate((a, b) => a + b);

        public void Add(RowBlock block, ReadOnlySpan<double> residuals, ReadOnlySpan<double> weights, Cell all)
        {
            _moments.Add(block, feature, weights);
            columns.Correlate(block, residuals, _gradient);
            ReadOnlySpan<float> x = block.Values(feature);
            ReadOnlySpan<ushort> rows = block.Rows(feature);
            for (int k = 0; k < x.Length; k++)
            {
                int i = rows.IsEmpty ? k : rows[k];
                var row = new Cell(residuals[i], weights[i], residuals[i] * residuals[i]);
                Add(x[k], row);
                all -= row;
            }

            if (block.IsSparse(feature) && !basis.HasSpecialZero)
                Add(0, all);
        }

        /// <summary>The quadratic model of the feature's columns and then its values' indicators, all from zero.</summary>
        public Comparison Compare(ReadOnlySpan<double> fitted, double rows, double noise)
        {
            int size = _curve.Size + _cells.Length;
            var gram = new double[size * size];
            double[] totals = WriteGram(gram, size);
            Cell all = _others + Repeated;
            double[] gradient = [.. _gradient, .. _cells.Select(cell => cell.Residual)];
            for (int k = 0; k < size; k++)
            {
                Span<double> row = gram.AsSpan(k * size, size);
                VectorKernels.AddScaled(-totals[k] / all.Weight, totals, row);
                gradient[k] -= totals[k] * all.Residual / all.Weight;
                gradient[k] += TensorPrimitives.Dot(row, fitted);
            }

            TensorPrimitives.Divide(gram, noise, gram);
            TensorPrimitives.Divide(gradient, noise, gradient);

            // An effect is expected to be about as large as a row's noise and the term's own spread together.
            double explained = Enumerable.Range(0, size)
                .Where(k => gram[k * size + k] > 0)
                .Sum(k => gradient[k] * gradient[k] / gram[k * size + k]);
            double variance = (rows + explained) * noise / _moments.Weight;
            return new Comparison(_repeated, _curve.Roughness, gram, gradient, variance);
        }

        private void Add(float x, Cell rows)
        {
            if (float.IsNaN(x))
                return;
            if (_repeated.PlaceOf(x) is var place and not RepeatedValues.None)
                _cells[place] += rows;
            else
                _others += rows;
        }

        // Returns each column's weighted sum.
        private double[] WriteGram(double[] gram, int size)
        {
            Pieces pieces = _curve.Pieces;
            var totals = new double[size];
            var dual = new double[pieces.Length];
            for (int k = 0; k < _curve.Size; k++)
            {
                _moments.Apply(_curve.Function(k), dual);
                TensorPrimitives.Multiply(dual, _moments.Weight, dual);
                for (int piece = 0; piece < pieces.Count; piece++)
                    totals[k] += dual[piece * pieces.Order];
                for (int l = 0; l < _curve.Size; l++)
                    gram[k * size + l] = TensorPrimitives.Dot(dual, _curve.Function(l));
            }

            foreach ((int place, Cell cell) in _cells.Index())
            {
                int own = _curve.Size + place;
                totals[own] = cell.Weight;
                gram[own * size + own] = cell.Weight;
                for (int k = 0; k < _curve.Size; k++)
                {
                    gram[own * size + k] = cell.Weight * pieces.Evaluate(_curve.Function(k), _repeated.Values[place]);
                    gram[k * size + own] = gram[own * size + k];
                }
            }

            return totals;
        }
    }

    /// <param name="Repeated">The feature's repeated values.</param>
    /// <param name="Roughness">Of its line and curves.</param>
    /// <param name="Gram">Of those and the values' indicators, centered and over the noise variance.</param>
    /// <param name="Gradient">Their products with the partial residuals, likewise.</param>
    /// <param name="Variance">The prior variance of a line and of a step.</param>
    private sealed record Comparison(
        RepeatedValues Repeated, double[] Roughness, double[] Gram, double[] Gradient, double Variance)
    {
        /// <summary>Which values are special. The step that gains most is added, while one gains more than its price.</summary>
        public bool[] Choose(double price)
        {
            List<int> open = [.. Enumerable.Range(0, Repeated.Values.Length).Except(Repeated.Special)];
            List<int> steps = [];

            // A step must also beat no effect at all, or it would give noise a second way into the model.
            double evidence = Math.Max(LogEvidence(steps), 0);
            while (open.Count > 0)
            {
                (double best, int place) = open.Select(place => (LogEvidence([.. steps, place]), place)).Max();
                if (!(best > evidence + price))
                    break;
                evidence = best;
                steps.Add(place);
                open.Remove(place);
            }

            return [.. Repeated.Values.Select((_, place) => !open.Contains(place))];
        }

        // With these steps, and the line or the curve that suits them best.
        private double LogEvidence(List<int> steps)
        {
            int[] straight = [0, .. steps.Select(place => Roughness.Length + place)];
            int[] curved = [.. straight, .. Enumerable.Range(1, Roughness.Length - 1)];
            double[] spreads = [.. curved.Select(_ => Math.Sqrt(Variance))];
            double best = LogEvidence(straight, spreads);
            foreach (double decay in Decays)
            {
                foreach (double size in CurveSizes)
                {
                    for (int i = straight.Length; i < curved.Length; i++)
                        spreads[i] = Math.Sqrt(Variance * size / Math.Pow(Roughness[curved[i]], decay));
                    best = Math.Max(best, LogEvidence(curved, spreads) - CurvePrice);
                }
            }

            return best;
        }

        // The log Bayes factor of some columns with normal priors, against none. NaN if the rows have no noise to go by.
        private double LogEvidence(int[] columns, double[] spreads)
        {
            int count = columns.Length;
            var matrix = new double[count * count];
            var scaled = new double[count];
            for (int i = 0; i < count; i++)
            {
                scaled[i] = spreads[i] * Gradient[columns[i]];
                for (int j = 0; j <= i; j++)
                    matrix[i * count + j] = spreads[i] * spreads[j] * Gram[columns[i] * Gradient.Length + columns[j]];
                matrix[i * count + i] += 1;
            }

            double[] solved = [.. scaled];
            if (!Cholesky.TrySolve(matrix, solved))
                return double.NaN;
            double logDeterminant = 2 * Enumerable.Range(0, count).Sum(i => Math.Log(matrix[i * count + i]));
            return (TensorPrimitives.Dot<double>(scaled, solved) - logDeterminant) / 2;
        }
    }
}

using Microsoft.ML.Gamsel.Estimators;
using Microsoft.ML.Gamsel.Families;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;
using Microsoft.ML.Gamsel.Terms.Bases;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>One call of Fit: rows, then bases, then for each label a path, a choice and a model.</summary>
internal sealed class TrainingRun
{
    // A class with no rows gets these log-odds.
    private const double Impossible = -30;

    private readonly AdditiveTrainerOptions _options;
    private readonly FitMethod _method;
    private readonly FitLog _log;
    private readonly LoadedData _loaded;
    private readonly BasisSet _bases;
    private readonly TrainingData _data;
    private readonly SelectionSettings _settings;

    public TrainingRun(IDataView data, IDataView? validation, InputColumns columns, AdditiveTrainerOptions options, int seed, Workers workers, FitLog log)
    {
        (_options, _method, _log) = (options, options.CreateMethod(), log);
        SelectionCriterion? criterion = options.Lambda is not null || _method.TunesItself ? null
            : validation is not null ? SelectionCriterion.CrossValidation
            : options is { Criterion: SelectionCriterion.CrossValidation, NumberOfFolds: 0 } ? null : options.Criterion;

        // Not refused, since Rule is in AutoML's search space and one failed trial can end a sweep.
        if (criterion != SelectionCriterion.CrossValidation && options is not { Rule: SelectionRule.LeastLoss, Metric: ValidationMetric.Deviance })
            log.Warning("Rule and Metric are not used, because no held-out rows choose the model. To use them, leave Lambda and Criterion at their defaults, with 2 or more folds.");
        if (validation is not null && criterion is null)
            log.Warning($"The validation data are not used, because {(_method.TunesItself ? "this penalty is estimated from the training data" : "Lambda is set")}.");
        _settings = new SelectionSettings
        {
            PathLength = options.PathLength,
            MinimumLambdaRatio = options.MinimumLambdaRatio,
            Lambda = options.Lambda,
            Criterion = criterion,
            Rule = options.Rule,
            Metric = options.Metric,
            AdaptivePower = options.AdaptivePower,
        };
        var request = new ReadRequest(columns, options, seed)
        {
            Family = options.Family,
            Folds = criterion == SelectionCriterion.CrossValidation && validation is null ? options.NumberOfFolds : 0,
            Validation = criterion is null ? null : validation,
            NeedsFewPasses = columns.LabelKind == LabelKind.Number && options.Family == RegressionFamily.Gaussian,
        };
        _loaded = new LoadedData(data, request, workers, log);
        CheckLabels(columns.LabelKind);
        (_bases, Design design) = _loaded.LearnBases(_method.Requests);
        _data = new TrainingData(_loaded.Rows, _loaded.Profile, design, new Convergence(options.Tolerance, options.MaximumNumberOfIterations), _loaded.MemoryBudget, workers);
    }

    public int ClassCount => Labels.ClassRows.Length;

    private LabelProfile Labels => _loaded.Profile.Labels;

    public FittedPath FitRegression() => Fit(_options.Family switch
    {
        RegressionFamily.Gaussian => new Gaussian(),
        RegressionFamily.Poisson => new Tweedie(1),
        RegressionFamily.Gamma => new Tweedie(2),
        RegressionFamily.Tweedie => new Tweedie(_options.TweediePower),
        _ => CreateHuber(),
    });

    /// <summary>Fits one class against the rest.</summary>
    public FittedPath FitClass(int positiveClass)
    {
        if (Labels.ClassRows[positiveClass] > 0)
            return Fit(new Binomial(positiveClass));
        _log.Warning($"Class {positiveClass} of '{_options.LabelColumnName}' has no rows, and will never be predicted.");
        PathPoint never = new(0, new Coefficients(Impossible, [], [0], []), [], 0, double.NaN, 0, true);
        return Build(new SearchedPath([[never]], 0, [], [], 0, 0), LinkFunction.Logit);
    }

    private void CheckLabels(LabelKind kind)
    {
        if (kind != LabelKind.Number && Labels.ClassRows.Count(rows => rows > 0) < 2)
            throw new InvalidOperationException($"The label column '{_options.LabelColumnName}' has only one class in its {Labels.Rows} usable rows. Train on rows of at least two classes.");
        if (_options.Family is RegressionFamily.Poisson or RegressionFamily.Tweedie && Labels.PositiveRows == 0)
            throw new InvalidOperationException($"The label column '{_options.LabelColumnName}' is 0 in every row, which the {_options.Family} family cannot fit. Train on rows with some positive labels.");
    }

    private Huber CreateHuber()
    {
        var pilot = new SelectionSettings { PathLength = 30, Criterion = SelectionCriterion.Bic, AdaptivePower = 0 };
        (Huber loss, double delta) = HuberScale.Estimate(_data, _options.HuberDelta, problem => _method.Fit(new FitContext(problem, pilot, _loaded.Plan, _bases, FitLog.Silent)));
        _log.Info(Invariant($"Huber's delta is {delta:G6}."));
        return loss;
    }

    private FittedPath Fit(Family family)
    {
        SelectionSettings settings = _settings;
        short[] folds = [.. _loaded.Profile.Folds.Keys.Where(fold => fold != RowBlock.ValidationFold)];
        if (!folds.All(fold => family.CanHoldOut(Labels, _loaded.Profile.Folds[fold])))
        {
            _log.Warning($"The label '{_options.LabelColumnName}' has too few rows, groups or cases of a class to hold any out, so BIC chooses the model instead of cross-validation.");
            (settings, folds) = (settings with { Criterion = SelectionCriterion.Bic, AdaptivePower = settings.AdaptivePower ?? 0 }, []);
        }

        var problem = new FitProblem(_data, family, folds, _method.Route ?? _options.Route);
        _log.Info($"Fitting {_data.Design.ColumnCount} columns by the {problem.Route} route, with the rows {(_data.Rows.Cached is null ? "streamed" : "in memory")}.");
        SearchedPath path = _method.Fit(new FitContext(problem, settings, _loaded.Plan, _bases, _log));
        if (path.Points.Count(point => !point.Converged) is > 0 and int unfinished)
        {
            _log.Warning(Invariant($"{unfinished} of {path.Points.Count} steps did not converge; the chosen step's optimality gap is {path.Points[path.Selected].Gap:G2}. ")
                + "Raise MaximumNumberOfIterations or Tolerance.");
        }

        if (path.EndsTooSoon)
            _log.Warning("The best step is the last, and the validation curve was still falling. Lower MinimumLambdaRatio, or leave it null.");
        FittedPath fitted = Build(path, family.Link) with { ValidationMeasure = path.Curve.Length > 0 ? settings.Measure : null };
        PathStep step = fitted.Steps[path.Selected];
        _log.Info(Invariant($"Chose step {path.Selected} of {fitted.Steps.Length} (lambda {step.Lambda:G4}, adaptive power {path.AdaptivePower}) with {step.Terms.Length} of {fitted.Features.Length} features."));
        return fitted;
    }

    private FittedPath Build(SearchedPath path, LinkFunction link) =>
        PathBuilder.Build(path, _data.Design, _bases, link, _loaded.Given is not null) with { OffsetColumnName = _options.OffsetColumnName };
}

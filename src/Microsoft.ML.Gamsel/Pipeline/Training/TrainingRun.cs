using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Methods;
using Microsoft.ML.Gamsel.Methods.Checks;
using Microsoft.ML.Gamsel.Methods.Mixed;
using Microsoft.ML.Gamsel.Methods.Pairs;
using Microsoft.ML.Gamsel.Methods.Tuning;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Pipeline.Options;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Tables;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>One call of Fit: it reads the rows and learns the bases, and then fits each label that is asked for.</summary>
internal sealed class TrainingRun
{
    private readonly AdditiveTrainerOptions _options;
    private readonly ModelFitter _fitter;
    private readonly Pilots _pilots;
    private readonly WarningRecorder _warnings;
    private readonly FitLog _log;
    private readonly RowCounts _rowCounts;

    public TrainingRun(
        IDataView data,
        IDataView? validation,
        InputColumns columns,
        AdditiveTrainerOptions options,
        int seed,
        Workers workers,
        FitLog log)
    {
        _options = options;
        _warnings = new WarningRecorder(log.Warning);
        log = log with { Warning = _warnings.Warn };
        columns = TableAnnotation.Examine(data.Schema, columns, log.Warning);
        Estimator estimator = MixedEstimator.Around(options.CreateEstimator(), options.Features);
        bool isExpanded = BasisAnnotation.Read(data.Schema[columns.Features]) is not null;
        FitPlan plan = Planner.Resolve(options, validation is not null, isExpanded, seed);
        foreach (string warning in plan.Warnings)
            log.Warning(warning);
        SelectionSettings settings = plan.Selection;
        var request = new ReadRequest(columns, options, seed)
        {
            Basis = plan.Basis,
            Family = options.Family,
            Folds = options.Method.Has(MethodOptions.Path) ? plan.Folds : 0,
            IsOrdered = plan.IsOrdered,
            Validation = settings.Criterion is null ? null : validation,
            NeedsFewPasses = columns.LabelKind == LabelKind.Number && Family.Of(options.Family).IsQuadratic,
        };
        (LoadedData loaded, BasisSet bases, Design design, FitChecks checks) = Read(data, request, estimator, workers, log);
        _rowCounts = loaded.RowCounts;
        var convergence = new Convergence(options.Tolerance, options.MaximumNumberOfIterations);
        var rows = new TrainingData(loaded.Rows, loaded.Profile, design, convergence, loaded.MemoryBudget, workers);
        _pilots = new Pilots(plan.Method, estimator, rows, settings, loaded.Plan, bases);
        _log = log;
        _fitter = new ModelFitter(estimator, rows, settings, loaded.Plan, bases, log)
        {
            LabelName = options.LabelColumnName,
            Method = plan.Method,
            Checks = checks,
            Pairs = new PairPlan(options.MaximumNumberOfPairs, options.Pairs, loaded.Plan, bases, loaded.Given is not null),
            IsExpanded = loaded.Given is not null,
            Route = options.Route,
        };
    }

    public FittedPath FitRegression() => Fit(() => _options.CreateTuner() is { } tuner
        ? tuner.Fit(_pilots, _fitter, _log)
        : _fitter.Fit(_options.FixedLoss ?? Family.Of(_options.Family, _options.TweediePower)));

    /// <summary>Fits one class against the rest.</summary>
    public FittedPath FitClass(int positiveClass) => Fit(() => _fitter.FitClass(positiveClass));

    /// <summary>Fits each class against the rest. Its name starts its warnings.</summary>
    public FittedPath[] FitClasses(string[] names) => [.. _fitter.FitClasses().Zip(names, Fit)];

    private FittedPath Fit(Func<FittedPath> fit, string? className = null) =>
        _warnings.Record(fit, className) with { OffsetColumnName = _options.OffsetColumnName, Rows = _rowCounts };

    private (LoadedData Loaded, BasisSet Bases, Design Design, FitChecks Checks) Read(
        IDataView data, ReadRequest request, Estimator estimator, Workers workers, FitLog log)
    {
        var loaded = new LoadedData(data, request, workers, log);
        CheckLabels(loaded.Profile.Labels, request.Columns.LabelKind);
        try
        {
            FitChecks checks = Examine(loaded, request.Columns, log);
            (BasisSet bases, Design design) = loaded.LearnBases(estimator.Requests);
            return (loaded, bases, design, checks);
        }
        catch (InvalidOperationException) when (request.SavesMemory && loaded.ShouldHaveBeenHeld)
        {
            // Streaming was only a way to save memory, and this source does not allow it.
            return Read(data, request with { NeedsFewPasses = false, SavesMemory = false }, estimator, workers, log);
        }
    }

    // Warns of what the rows show by themselves, and mends what it can.
    private FitChecks Examine(LoadedData loaded, InputColumns columns, FitLog log)
    {
        RowTable sample = loaded.Profile.Sample.ToTable();
        LabelProfile labels = loaded.Profile.Labels;
        CheckedFeature[] features = loaded.Features();
        string?[] warnings =
        [
            WeightCheck.Run(labels, columns.Weight),
            LeakCheck.Run(sample, features, _options.LabelColumnName),
            BlankRowCheck.Run(sample, features, labels.Rows),
            .. SplitBlockCheck.Run(sample, features),
        ];
        foreach (string warning in warnings.OfType<string>())
            log.Warning(warning);
        Family family = Family.Of(_options.Family);
        WildLabelCheck? wild = columns.LabelKind == LabelKind.Number ? WildLabelCheck.Find(sample, labels, family) : null;

        // Copies would hide an identifier. Lambda 0 asks for the plain likelihood, with every feature.
        loaded.Arrange(sample);
        foreach (CheckedFeature feature in loaded.Features().Where(IdentifierCheck.IsIdentifier))
        {
            if (_options.Lambda == 0 || loaded.Plan[feature.Index].AlwaysKeep)
                continue;
            loaded.Plan.Exclude(feature.Index);
            log.Warning(IdentifierCheck.Warning(feature));
        }

        return new FitChecks(loaded.Features(), _options.LabelColumnName, wild);
    }

    private void CheckLabels(LabelProfile labels, LabelKind kind)
    {
        string column = $"The label column '{_options.LabelColumnName}'";
        if (kind != LabelKind.Number && labels.ClassRows.Count(rows => rows > 0) < 2)
        {
            throw new InvalidOperationException(
                $"{column} has only one class in its {labels.Rows} usable rows. Train on rows of at least two classes.");
        }

        if (Family.Of(_options.Family).InformativeRows(labels) == 0)
        {
            throw new InvalidOperationException(
                $"{column} is 0 in every row, which the {_options.Family} family cannot fit. "
                + "Train on rows with some positive labels.");
        }
    }
}

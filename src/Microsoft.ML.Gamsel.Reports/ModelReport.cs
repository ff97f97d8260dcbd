using System.Text;
using System.Xml.Linq;
using Microsoft.ML.Gamsel.Pipeline.Saving;
using Microsoft.ML.Gamsel.Reports.Charts;

namespace Microsoft.ML.Gamsel.Reports;

/// <summary>
/// Pictures of an additive model: one HTML page with no scripts and no links to other files, or single charts as SVG.
/// Immutable.
/// </summary>
public sealed class ModelReport
{
    // Up to this many features, the flat ones are worth their room.
    private const int FewFeatures = 12;

    private readonly AdditiveModelParameters _model;
    private readonly ModelUncertainty? _uncertainty;
    private readonly ShapeCharts _shapes;

    /// <summary>Reports on a model, with its probabilities and 95% bands if it has a posterior.</summary>
    /// <param name="model">The model, at the step to show.</param>
    public ModelReport(AdditiveModelParameters model)
        : this(model ?? throw new ArgumentNullException(nameof(model)), null)
    {
    }

    /// <summary>Reports on a resampled model, with its terms' frequencies and 95% bands.</summary>
    /// <param name="uncertainty">What a trainer's Resample gave.</param>
    public ModelReport(ModelUncertainty uncertainty)
        : this((uncertainty ?? throw new ArgumentNullException(nameof(uncertainty))).Model, uncertainty)
    {
    }

    private ModelReport(AdditiveModelParameters model, ModelUncertainty? uncertainty)
    {
        _model = model;
        _uncertainty = uncertainty;
        _shapes = new ShapeCharts(model, uncertainty);
    }

    /// <summary>The page's heading.</summary>
    public string Title
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Title));
    } = "Additive model";

    /// <summary>How many shapes to draw, the most important first. The default is 60.</summary>
    public int MaximumNumberOfShapes
    {
        get;
        init
        {
            if (value <= 0)
            {
                throw new ArgumentOutOfRangeException(
                    nameof(MaximumNumberOfShapes), value, "MaximumNumberOfShapes is out of range. Use 1 or more.");
            }

            field = value;
        }
    } = 60;

    /// <summary>Writes the page to a file. If that fails, a file already there stays whole.</summary>
    /// <param name="filePath">Where to write.</param>
    public void Save(string filePath)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(filePath);
        AtomicFile.Write(filePath, Encoding.UTF8.GetBytes(ToHtml()));
    }

    /// <summary>The page: a summary, any warnings, the shapes, any path and validation curve, and the terms.</summary>
    /// <returns>An HTML document.</returns>
    public string ToHtml() =>
        new ReportPage(_model, _uncertainty).Write(Title, [.. Drawn().Select(term => (term, _shapes.Draw(term)))]);

    /// <summary>One term's shape, on the scale that all of the model's terms share.</summary>
    /// <param name="featureName">The term's <see cref="ShapeFunction.Name"/>.</param>
    /// <returns>An SVG document.</returns>
    public string ShapeSvg(string featureName)
    {
        ShapeFunction? term = _model.Terms.FirstOrDefault(term => term.Name == featureName);
        if (term is null)
        {
            throw new ArgumentException(
                $"The model has no feature named '{featureName}'. " +
                $"Use the Name of one of its Terms, such as '{_model.Terms[0].Name}'.",
                nameof(featureName));
        }

        return Write(_shapes.Draw(term));
    }

    /// <summary>The page's shapes in one picture.</summary>
    /// <param name="columns">The number of shapes in a row.</param>
    /// <returns>An SVG document.</returns>
    public string ShapesSvg(int columns = 4)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        ShapeFunction[] terms = Drawn();
        if (terms.Length == 0)
        {
            throw new InvalidOperationException(
                "No feature has an effect, so there is no shape to draw. Report on a later step, from the model's Path.At.");
        }

        return Write(_shapes.DrawGrid(Title, terms, columns));
    }

    /// <summary>Each term's importance along the regularization path.</summary>
    /// <returns>An SVG document.</returns>
    public string PathSvg() => Write(PathCharts.DrawPath(_model));

    /// <summary>The validation curve, with the chosen step.</summary>
    /// <returns>An SVG document.</returns>
    public string ValidationSvg()
    {
        if (_model.Path.ValidationLosses.Count == 0)
        {
            throw new InvalidOperationException(
                "The model has no validation curve, because nothing chose its step. " +
                "Train with folds or a Criterion, and without Lambda.");
        }

        return Write(PathCharts.DrawValidation(_model.Path));
    }

    private static string Write(XElement svg) => svg.ToString(SaveOptions.DisableFormatting);

    private ShapeFunction[] Drawn()
    {
        bool drawsFlatTerms = _model.Terms.Count <= FewFeatures && _model.Terms.Any(term => term.Status != TermStatus.Zero);
        return [.. _model.Terms
            .Where(term => drawsFlatTerms || term.Status != TermStatus.Zero)
            .OrderByDescending(term => term.Importance)
            .Take(MaximumNumberOfShapes)];
    }
}

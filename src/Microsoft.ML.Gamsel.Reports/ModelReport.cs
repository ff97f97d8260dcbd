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
    // Every class has charts of its own, so each gets fewer.
    private const int ShapesOfAClass = 12;

    private readonly MulticlassAdditiveModelParameters? _multiclass;
    private readonly Lazy<ReportPage> _page;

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

    /// <summary>Reports on every class of a multiclass model, in one page. Single charts need the report of one class.</summary>
    /// <param name="model">What <c>GetMulticlassAdditiveModel</c> gave.</param>
    public ModelReport(MulticlassAdditiveModelParameters model)
    {
        _multiclass = model ?? throw new ArgumentNullException(nameof(model));
        _page = new Lazy<ReportPage>(() => throw new InvalidOperationException(
            "A single chart shows one model, and a multiclass model has one for each class. Report on one of its Classes."));
        MaximumNumberOfShapes = ShapesOfAClass;
    }

    private ModelReport(AdditiveModelParameters model, ModelUncertainty? uncertainty) =>
        _page = new Lazy<ReportPage>(() => new ReportPage(model, uncertainty, MaximumNumberOfShapes));

    /// <summary>The page's heading.</summary>
    public string Title
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Title));
    } = "Additive model";

    /// <summary>
    /// How many shapes to draw, and how many pairs, the most important first. The default is 60, or 12 for each class of a
    /// multiclass model.
    /// </summary>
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

    private ReportPage Page => _page.Value;

    /// <summary>Writes the page to a file. If that fails, a file already there stays whole.</summary>
    /// <param name="filePath">Where to write.</param>
    public void Save(string filePath)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(filePath);
        AtomicFile.Write(filePath, Encoding.UTF8.GetBytes(ToHtml()));
    }

    /// <summary>The page: a summary, any warnings, the shapes and pairs, any path and validation curve, and the terms.</summary>
    /// <returns>An HTML document.</returns>
    public string ToHtml() => _multiclass is null
        ? Html.Document(Title, Page.Sections(showsWarnings: true))
        : MulticlassPage.Write(Title, _multiclass, MaximumNumberOfShapes);

    /// <summary>One term's shape, on the scale that all of the model's terms share, or one pair's chart.</summary>
    /// <param name="featureName">A <see cref="ShapeFunction.Name"/> or a <see cref="PairFunction.Name"/>.</param>
    /// <returns>An SVG document.</returns>
    public string ShapeSvg(string featureName) => Svg(featureName, Page.ShapeCharts.DrawToScale, Page.PairCharts.Draw);

    /// <summary>
    /// The whole effect of one feature or two, as the page shows it: a term's shape, magnified if it is small, or a pair with
    /// the shapes of its two features added.
    /// </summary>
    /// <param name="featureName">A <see cref="ShapeFunction.Name"/> or a <see cref="PairFunction.Name"/>.</param>
    /// <returns>An SVG document.</returns>
    public string EffectSvg(string featureName) => Svg(featureName, Page.ShapeCharts.Draw, Page.PairCharts.DrawWithShapes);

    /// <summary>The page's shapes in one picture.</summary>
    /// <param name="columns">The number of shapes in a row.</param>
    /// <returns>An SVG document.</returns>
    public string ShapesSvg(int columns = 4)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        ShapeFunction[] terms = Page.DrawnTerms;
        if (terms.Length == 0)
        {
            throw new InvalidOperationException(Page.Model.Pairs.Count > 0
                ? "The features act only in pairs, so there is no shape to draw. Pass a pair's Name to ShapeSvg."
                : "No feature has an effect, so there is no shape to draw. Report on a later step, from the model's Path.At.");
        }

        return Write(Page.ShapeCharts.DrawGrid(Title, terms, columns));
    }

    /// <summary>Each term's importance along the regularization path.</summary>
    /// <returns>An SVG document.</returns>
    public string PathSvg() => Write(PathCharts.DrawPath(AsFitted()));

    /// <summary>The validation curve, with the chosen step.</summary>
    /// <returns>An SVG document.</returns>
    public string ValidationSvg()
    {
        RegularizationPath path = AsFitted().Path;
        if (path.ValidationLosses.Count == 0)
        {
            throw new InvalidOperationException(
                "The model has no validation curve, because nothing chose its step. " +
                "Train with folds or a Criterion, and without Lambda.");
        }

        return Write(PathCharts.DrawValidation(path));
    }

    private static string Write(XElement svg) => svg.ToString(SaveOptions.DisableFormatting);

    private string Svg(string featureName, Func<ShapeFunction, XElement> drawTerm, Func<PairFunction, XElement> drawPair)
    {
        if (Page.Model.Terms.FirstOrDefault(term => term.Name == featureName) is { } term)
            return Write(drawTerm(term));
        if (Page.Model.Pairs.FirstOrDefault(pair => pair.Name == featureName) is { } pair)
            return Write(drawPair(pair));

        throw new ArgumentException(
            $"The model has no feature or pair named '{featureName}'. " +
            $"Use the Name of one of its Terms or Pairs, such as '{Page.Model.Terms[0].Name}'.",
            nameof(featureName));
    }

    private AdditiveModelParameters AsFitted() => !Page.IsEdited
        ? Page.Model
        : throw new InvalidOperationException(
            "The model was edited, so its path and validation curve no longer hold. Report on the model as it was fitted.");
}

using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Reflection;

namespace Microsoft.ML.Gamsel.Pipeline.Models;

/// <summary>Tells a .NET notebook how to show a type. It is found by its name, so it needs no package.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TypeFormatterSourceAttribute(Type formatterSourceType) : Attribute
{
    public Type FormatterSourceType { get; } = formatterSourceType;

    public string[] PreferredMimeTypes { get; } = ["text/html"];
}

/// <summary>
/// Shows a model in a notebook: its summary and, if the package of reports is there, its shapes. Notebooks find the public
/// members by their names.
/// </summary>
internal sealed class NotebookFormatter
{
    private const string ChartsType = "Microsoft.ML.Gamsel.Reports.NotebookCharts, Microsoft.ML.Gamsel.Reports";

    public string MimeType { get; } = "text/html";

    public IEnumerable<object> CreateTypeFormatters() => [this];

    [SuppressMessage("Performance", "CA1822", Justification = "Notebooks call it on an instance.")]
    public bool Format(object instance, TextWriter writer)
    {
        // The formatter of one type is offered every object.
        object?[][]? models = instance switch
        {
            AdditiveModelParameters model => [[model, null, null]],
            MulticlassAdditiveModelParameters model =>
                [.. model.Classes.Select((one, k) => new object[] { one, k, model.ClassNames[k] })],
            _ => null,
        };
        if (models is null)
            return false;

        writer.Write($"<pre style=\"overflow-x:auto;white-space:pre\">{WebUtility.HtmlEncode(instance.ToString())}</pre>");
        MethodInfo? draw = Type.GetType(ChartsType)?.GetMethod("Draw");
        if (draw is null)
            writer.Write("<p>Add the package Microsoft.ML.Gamsel.Reports to see the shapes here.</p>");
        foreach (object?[] arguments in models)
            writer.Write(draw?.Invoke(null, arguments));
        return true;
    }
}

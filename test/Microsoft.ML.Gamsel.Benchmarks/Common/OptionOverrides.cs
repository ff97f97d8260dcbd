using System.ComponentModel;
using System.Reflection;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>Applies <c>--set Name=Value</c> arguments to trainer options. <c>null</c> clears a nullable option.</summary>
internal sealed class OptionOverrides
{
    private readonly IReadOnlyList<string> _assignments;

    public OptionOverrides(IReadOnlyList<string> assignments)
    {
        _assignments = assignments;

        // A mistyped name or a value that the trainer refuses should stop the command before any peer has run.
        try
        {
            _ = new MLContext().Regression.Trainers.Gamsel(Apply(new GamselOptions()));
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }
    }

    public TOptions Apply<TOptions>(TOptions options)
    {
        foreach (string assignment in _assignments)
        {
            if (assignment.Split('=', 2) is not [string name, string text])
                throw new UsageException($"--set needs Name=Value, not '{assignment}'.");
            PropertyInfo? property = typeof(TOptions).GetProperty(
                name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.IgnoreCase);
            if (property is not { CanWrite: true })
                throw new UsageException($"{typeof(TOptions).Name} has no option '{name}'.");
            property.SetValue(options, Parse(text, property));
        }

        return options;
    }

    private static object? Parse(string text, PropertyInfo property)
    {
        if (text == "null" && Nullable.GetUnderlyingType(property.PropertyType) is not null)
            return null;
        try
        {
            return TypeDescriptor.GetConverter(property.PropertyType).ConvertFromInvariantString(text);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or NotSupportedException)
        {
            throw new UsageException($"'{text}' is not a value of {property.Name}.");
        }
    }
}

using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Sorts a table's columns into features and what the trainer reads, by their names alone.</summary>
internal sealed class ColumnRoles
{
    private const string UsualLabel = "Label";

    /// <exception cref="ArgumentException">The options name a column that is not there, or contradict each other.</exception>
    public ColumnRoles(SchemaShape schema, TableOptions options, InputColumns? trainer)
    {
        string[] names = [.. schema.Select(column => column.Name)];
        string? label = trainer is null ? UsualLabel : Match(names, trainer.Label);
        string?[] unwanted = [label, .. options.Except.Select(name => Require(name, nameof(options.Except)))];
        Kept = [.. options.Keep.Select(name => Require(name, nameof(options.Keep)))];
        string? both = Kept.FirstOrDefault(unwanted.Contains);
        Check.That(both is null, nameof(options.Keep), $"names '{both}', which is the label or in Except", "Remove it.");
        Check.That(
            options.PositiveLabel is null || trainer?.LabelKind == LabelKind.Boolean,
            nameof(options.PositiveLabel),
            "is set, but no additive binary trainer follows",
            "Leave it out, or Append such a trainer directly.");

        string?[] others = [Match(names, trainer?.Weight), Match(names, trainer?.Offset), Match(names, trainer?.Group)];
        Features = [.. names.Where(name => !unwanted.Contains(name) && (!others.Contains(name) || Kept.Contains(name)))];

        // The trainer names what is wrong with a column that cannot be converted.
        (string? Name, LabelKind Kind)[] wanted = trainer is null
            ? []
            : [(trainer.Label, trainer.LabelKind), (trainer.Weight, LabelKind.Number), (trainer.Offset, LabelKind.Number)];
        Targets = [.. wanted
            .Where(target => schema.Any(column => column.Name == Match(names, target.Name) && Converts(column, target.Kind)))
            .DistinctBy(target => target.Name)
            .Select(target => new TableTarget(target.Name!, target.Kind))];

        string Require(string name, string option)
        {
            string? found = Match(names, name);
            Check.That(
                found is not null,
                option,
                $"names the column '{name}', which is not in the data",
                $"Use one of: {Names.List(names)}.");
            return found;
        }
    }

    /// <summary>The columns that may become features, in the table's order.</summary>
    public string[] Features { get; }

    public string[] Kept { get; }

    /// <summary>The columns to convert for the trainer, without their classes.</summary>
    public TableTarget[] Targets { get; }

    /// <summary>The name itself, or else the only one that differs from it in letter case.</summary>
    public static string? Match(IEnumerable<string> names, string? name)
    {
        string[] alike = [.. names.Where(other => string.Equals(other, name, StringComparison.OrdinalIgnoreCase)).Distinct()];
        return alike is [string only] ? only : Array.Find(alike, other => other == name);
    }

    // A key's classes are already what the user made them.
    private static bool Converts(SchemaShape.Column column, LabelKind kind) =>
        column.Kind == SchemaShape.Column.VectorKind.Scalar
        && CellReader.CanRead(column.ItemType)
        && !(column.IsKey && kind == LabelKind.Key);
}

using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Sorts a table's columns into features and what the trainer reads, by their names alone.</summary>
internal sealed class ColumnRoles
{
    private const string UsualLabel = "Label";

    private readonly string[] _names;
    private readonly Dictionary<string, TableColumnType> _types = [];

    /// <exception cref="ArgumentException">The options name a column that is not there, or contradict each other.</exception>
    public ColumnRoles(SchemaShape schema, TableOptions options, TrainerColumns? trainer)
    {
        _names = new string[schema.Count];
        for (int j = 0; j < _names.Length; j++)
            _names[j] = schema[j].Name;
        InputColumns? read = trainer?.Columns;
        HashSet<string?> unwanted = [read is null ? UsualLabel : Match(_names, read.Label)];
        foreach (string name in options.Except)
            unwanted.Add(Require(name, nameof(options.Except)));
        Kept = Array.ConvertAll([.. options.Keep], name => RequireFeature(name, nameof(options.Keep)));
        foreach (string name in options.Types.Keys)
            _types[RequireFeature(name, nameof(options.Types))] = options.Types[name];
        Named = Array.FindAll(_names, name => !unwanted.Contains(name) && (trainer?.Named.Contains(name) ?? false));
        Check.That(
            options.PositiveLabel is null || read?.LabelKind == LabelKind.Boolean,
            nameof(options.PositiveLabel),
            "is set, but no additive binary trainer follows",
            "Leave it out, or Append such a trainer directly.");

        HashSet<string?> others = [Match(_names, read?.Weight), Match(_names, read?.Offset), Match(_names, read?.Group)];
        others.ExceptWith([.. Kept, .. Named]);
        Features = Array.FindAll(_names, name => !unwanted.Contains(name) && !others.Contains(name));
        Targets = read is null ? [] : TargetsOf(schema, read);

        string RequireFeature(string name, string option)
        {
            string found = Require(name, option);
            Check.That(!unwanted.Contains(found), option, $"names '{found}', which is the label or in Except", "Remove it.");
            return found;
        }
    }

    /// <summary>The columns that may become features, in the table's order.</summary>
    public string[] Features { get; }

    public string[] Kept { get; }

    /// <summary>The columns that the trainer's options name as features.</summary>
    public string[] Named { get; }

    /// <summary>The columns to convert for the trainer, without their classes.</summary>
    public TableTarget[] Targets { get; }

    /// <summary>The name itself, or else the only one that differs from it in letter case.</summary>
    public static string? Match(string[] names, string? name)
    {
        string[] alike = Array.FindAll(names, other => string.Equals(other, name, StringComparison.OrdinalIgnoreCase));
        return alike is [string only] ? only : Array.Find(alike, other => other == name);
    }

    public TableColumnType? TypeOf(string name) => _types.TryGetValue(name, out TableColumnType type) ? type : null;

    private string Require(string name, string option)
    {
        string? found = Match(_names, name);
        if (found is null)
            Check.That(
                false, option, $"names the column '{name}', which is not in the data", $"Use one of: {Names.List(_names)}.");
        return found;
    }

    // The trainer names what is wrong with a column that cannot be converted. A key's classes are what the user made them.
    private TableTarget[] TargetsOf(SchemaShape schema, InputColumns read)
    {
        List<TableTarget> targets = [];
        Add(read.Label, read.LabelKind switch
        {
            LabelKind.Boolean => TargetKind.Boolean,
            LabelKind.Key => TargetKind.Key,
            _ => TargetKind.Number,
        });
        Add(read.Weight, TargetKind.Number);
        Add(read.Offset, TargetKind.Number);
        return [.. targets];

        void Add(string? name, TargetKind kind)
        {
            if (Match(_names, name) is not { } found || targets.Exists(target => target.Name == name))
                return;
            SchemaShape.Column column = schema[Array.IndexOf(_names, found)];
            bool isScalar = column.Kind == SchemaShape.Column.VectorKind.Scalar;
            if (isScalar && ColumnCells.CanRead(column.ItemType) && !(column.IsKey && kind == TargetKind.Key))
                targets.Add(new TableTarget(name!, kind));
        }
    }
}

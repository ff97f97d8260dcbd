using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Steps of which none uses another.</summary>
internal sealed record SqlLayer(string Name, List<(string Name, string Value)> Steps)
{
    public string Columns => string.Join(", ", Steps.Select(step => $"{step.Value} AS {step.Name}"));
}

/// <summary>
/// Names the steps of a calculation, so that each is written and computed once. SQL has no variables, so every step is a
/// column of a one-row query. A calculation with no step needs none.
/// </summary>
/// <param name="syntax">The database's.</param>
/// <param name="prefix">Starts every name, so that none hides a column.</param>
internal sealed class SqlScope(SqlSyntax syntax, string prefix)
{
    private readonly List<SqlLayer> _layers = [];
    private readonly List<(string Name, int Layer)> _steps = [];
    private readonly List<string> _refusals = [];

    /// <summary>Adds a step, in the first layer after those that it uses.</summary>
    /// <returns>The value's name.</returns>
    public string Let(string value)
    {
        if (_steps.Exists(step => step.Name == value))
            return value;
        int depth = _steps.Where(step => Mentions(value, step.Name)).Select(step => step.Layer + 1).DefaultIfEmpty().Max();
        if (depth == _layers.Count)
            _layers.Add(new SqlLayer(Invariant($"{prefix}_{depth}"), []));
        string name = Invariant($"{prefix}{_steps.Count}");
        _layers[depth].Steps.Add((name, value));
        _steps.Add((syntax.StepName(prefix, name), depth));
        return _steps[_steps.Count - 1].Name;
    }

    /// <summary>Makes the result NULL where a condition holds, as for a cell that cannot be read.</summary>
    public void Refuse(string condition) => _refusals.Add(condition);

    /// <summary>The whole calculation as one value.</summary>
    public string Return(string result)
    {
        result = SqlText.Cases(_refusals.Select(condition => (condition, "NULL")), result);
        return _layers.Count == 0 ? result : syntax.Chain(prefix, _layers, result);
    }

    /// <summary>Whether a value may use a step. A literal that spells the name counts too, which does no harm.</summary>
    public static bool Mentions(string value, string name)
    {
        for (int at = 0; (at = value.IndexOf(name, at, StringComparison.Ordinal)) >= 0;)
        {
            at += name.Length;
            if (at == value.Length || !CellText.IsDigit(value[at]))
                return true;
        }

        return false;
    }
}

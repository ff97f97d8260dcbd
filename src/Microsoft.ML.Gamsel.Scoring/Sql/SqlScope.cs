using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Names the steps of a calculation, so that each is written and computed once. SQL has no variables, so every step is a
/// column of a one-row subquery around the step before.
/// </summary>
/// <remarks>Only a first step may read the table. In a later one, a step's name would hide a column of that name.</remarks>
internal sealed class SqlScope(SqlSyntax syntax)
{
    private readonly List<List<string>> _layers = [];
    private int _depth;
    private int _names;

    /// <returns>The value's name.</returns>
    public string Let(string value) => LetAll(value)[0];

    /// <summary>Names values of which none uses another.</summary>
    public string[] LetAll(params string[] values)
    {
        if (_depth == _layers.Count)
            _layers.Add([]);
        string[] names = Array.ConvertAll(values, _ => Invariant($"v{_names++}"));
        _layers[_depth++].AddRange(values.Zip(names, (value, name) => $"{value} AS {name}"));
        return names;
    }

    /// <summary>Writes two calculations side by side, so that each has a first step.</summary>
    public (string First, string Second) Both(Func<string> first, Func<string> second)
    {
        string firstResult = first();
        _depth = 0;
        string secondResult = second();
        _depth = _layers.Count;
        return (firstResult, secondResult);
    }

    /// <summary>The whole calculation as a scalar subquery.</summary>
    public string Return(string result)
    {
        string from = "";
        foreach (List<string> layer in _layers)
        {
            string kept = from.Length > 0 ? "*, " : "";
            from = $" FROM ({syntax.SelectOnce(kept + string.Join(", ", layer) + from)}) AS s";
        }

        return $"(SELECT {result}{from})";
    }
}

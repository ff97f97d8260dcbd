using System.Globalization;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>A CSV file of numbers and levels under a header.</summary>
internal sealed class CsvFile
{
    private const string Fold = "fold";

    private readonly string _path;
    private readonly string[] _header;
    private readonly string[][] _cells;

    public CsvFile(string path)
    {
        _path = path;
        string[][] lines = [.. File.ReadLines(path).Where(line => line.Length > 0).Select(line => line.Split(','))];
        if (lines.Length < 2 || lines.Any(line => line.Length != lines[0].Length))
            throw new UsageException($"{path} needs a header and rows of the same length.");
        _header = lines[0];
        _cells = lines[1..];
    }

    public string Name => Path.GetFileNameWithoutExtension(_path);

    public string FullPath => Path.GetFullPath(_path);

    /// <summary>All columns but the first, which is the label, and <c>fold</c>. Each is one term of a model.</summary>
    public IEnumerable<string> Features => Except(_header[0], Fold);

    /// <summary>The path of a data set that is copied beside the program.</summary>
    public static string Bundled(string name) => Path.Combine(AppContext.BaseDirectory, "data", name + ".csv");

    public float[] Column(string name)
    {
        int index = IndexOf(name);
        return Array.ConvertAll(_cells, row => Parse(row[index]));
    }

    /// <summary>A column of text, with each level as the first row that has it.</summary>
    public float[] Levels(string name)
    {
        int index = IndexOf(name);
        return Array.ConvertAll(_cells, row => (float)Array.FindIndex(_cells, other => other[index] == row[index]));
    }

    /// <summary>Numbers the rows from 0, so that those equal in all the given columns share a number.</summary>
    public int[] Groups(IEnumerable<string> columns)
    {
        int[] indices = [.. columns.Select(IndexOf)];
        string[] keys = Array.ConvertAll(_cells, row => string.Join(',', indices.Select(j => row[j])));
        Dictionary<string, int> numbers = keys.Distinct().Index().ToDictionary(key => key.Item, key => key.Index);
        return Array.ConvertAll(keys, key => numbers[key]);
    }

    public Table ToTable() => ToTable(_header[0], Features);

    /// <summary>A column of text becomes a one-hot block. An empty cell is NaN, or a block with no slot set.</summary>
    public Table ToTable(string label, IEnumerable<string> features)
    {
        List<Func<string[], float>> slots = [];
        List<int> oneHotRanges = [];
        foreach (int j in features.Select(IndexOf))
        {
            IEnumerable<string> filled = _cells.Select(row => row[j]).Where(cell => cell.Length > 0);
            if (filled.All(cell => float.TryParse(cell, CultureInfo.InvariantCulture, out _)))
            {
                slots.Add(row => row[j].Length == 0 ? float.NaN : Parse(row[j]));
                continue;
            }

            oneHotRanges.Add(slots.Count);
            foreach (string level in filled.Distinct())
                slots.Add(row => row[j] == level ? 1 : 0);
            oneHotRanges.Add(slots.Count - 1);
        }

        float[] labels = Column(label);
        float[][] rows = Array.ConvertAll(_cells, row => slots.Select(slot => slot(row)).ToArray());
        return new Table(rows, labels, labels.All(value => value is 0 or 1)) { OneHotRanges = [.. oneHotRanges] };
    }

    public IEnumerable<string> Except(params string[] columns) => _header.Where(name => !columns.Contains(name));

    /// <summary>One split for each value of the <c>fold</c> column.</summary>
    public Split[] Folds() => ToTable().Folds(Array.ConvertAll(Column(Fold), fold => (int)fold));

    /// <summary>The same of a label that names one of several classes.</summary>
    public Split[] ClassFolds()
    {
        Table table = ToTable(Fold, Features) with { Labels = Levels(_header[0]), IsMulticlass = true };
        return table.Folds(Array.ConvertAll(Column(Fold), fold => (int)fold));
    }

    private int IndexOf(string column) =>
        Array.IndexOf(_header, column) is >= 0 and int index ? index : throw new UsageException($"{_path} has no column '{column}'.");

    private float Parse(string cell) =>
        float.TryParse(cell, CultureInfo.InvariantCulture, out float value)
            ? value
            : throw new UsageException($"{_path}: '{cell}' is not a number.");
}

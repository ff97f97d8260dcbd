using System.Text;
using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Tables;
using Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

namespace Microsoft.ML;

/// <summary>Adds to <see cref="MLContext"/> the steps from a file to features.</summary>
public static class TableCatalog
{
    /// <summary>
    /// Reads a delimited file. Its header names the columns, and their values make each a number, a Boolean or text. A blank
    /// cell is missing. A file of over 256 MB, or a sixteenth of the memory, is read again for each pass, and must not change.
    /// </summary>
    /// <param name="catalog">The data operations.</param>
    /// <param name="path">The file.</param>
    /// <param name="separator">What divides the cells. Null finds a comma, semicolon, tab or bar.</param>
    /// <param name="decimalMarker">
    /// A point or a comma. Null tells it from the numbers, which stay text if they cannot tell.
    /// </param>
    /// <param name="encoding">Null finds UTF-8, UTF-16 or UTF-32, and takes anything else for Windows-1252.</param>
    /// <returns>The rows.</returns>
    /// <exception cref="InvalidDataException">The file is not a table.</exception>
    public static IDataView LoadCsv(
        this DataOperationsCatalog catalog,
        string path,
        char? separator = null,
        char? decimalMarker = null,
        Encoding? encoding = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        Check.That(decimalMarker is null or '.' or ',', nameof(decimalMarker), $"is '{decimalMarker}'", "Use '.' or ','.");
        var host = Host.Of(catalog, nameof(LoadCsv));
        var file = new CsvFile(path, new FileBytes(path), separator, encoding);
        Array.ForEach(file.Warnings, host.Warn);
        return new LoadedTable(file, decimalMarker);
    }

    /// <summary>Creates a <see cref="TableEstimator"/>, which makes the column <c>Features</c> of a whole table.</summary>
    /// <param name="catalog">The transforms.</param>
    /// <param name="except">The columns that are not features.</param>
    /// <returns>The estimator.</returns>
    public static TableEstimator FeaturizeTable(this TransformsCatalog catalog, params string[] except) =>
        catalog.FeaturizeTable(new TableOptions { Except = except });

    /// <summary>Creates a <see cref="TableEstimator"/> with options.</summary>
    /// <param name="catalog">The transforms.</param>
    /// <param name="options">Which columns to use, and how to read them.</param>
    /// <returns>The estimator.</returns>
    public static TableEstimator FeaturizeTable(this TransformsCatalog catalog, TableOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return new TableEstimator(Host.Of(catalog, nameof(TableEstimator)), options.CheckedCopy(), trainer: null);
    }
}

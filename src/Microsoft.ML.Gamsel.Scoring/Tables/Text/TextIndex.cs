namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>A number for each of some texts, found without making a string where the runtime allows that.</summary>
internal sealed class TextIndex
{
    private readonly Dictionary<string, int> _numbers;
#if NET
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _bySpan;
#endif

    public TextIndex(bool ignoresCase = false)
    {
        _numbers = new Dictionary<string, int>(ignoresCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);
#if NET
        _bySpan = _numbers.GetAlternateLookup<ReadOnlySpan<char>>();
#endif
    }

    public IReadOnlyDictionary<string, int> Entries => _numbers;

    /// <summary>Gives a text a number, or another if it already has a different one.</summary>
    public void Add(string text, int number, int ifTaken) =>
        _numbers[text] = _numbers.TryGetValue(text, out int old) && old != number ? ifTaken : number;

    public bool TryFind(ReadOnlySpan<char> text, out int number) =>
#if NET
        _bySpan.TryGetValue(text, out number);
#else
        _numbers.TryGetValue(text.ToString(), out number);
#endif
}

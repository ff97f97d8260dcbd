namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Walks along a text. A regular expression would cost a new process more than reading a table does.</summary>
internal ref struct TextScanner(ReadOnlySpan<char> text)
{
    /// <summary>What has not been passed yet.</summary>
    public ReadOnlySpan<char> Rest { get; private set; } = text;

    /// <summary>The value of the digits that were passed last, if there were at most nine.</summary>
    public int Value { get; private set; }

    /// <summary>Passes any digits, and counts them.</summary>
    public int Digits()
    {
        int count = 0;
        for (Value = 0; count < Rest.Length && CellText.IsDigit(Rest[count]); count++)
            Value = unchecked(10 * Value + (Rest[count] - '0'));
        return Pass(count);
    }

    /// <summary>Passes any letters, and counts them.</summary>
    public int Letters()
    {
        int count = 0;
        while (count < Rest.Length && char.IsLetter(Rest[count]))
            count++;
        return Pass(count);
    }

    /// <summary>Passes one character, if it is among some. A space among them stands for any white space.</summary>
    public bool Take(string among)
    {
        bool isThere = !Rest.IsEmpty && among.Contains(char.IsWhiteSpace(Rest[0]) ? ' ' : Rest[0]);
        return isThere && Pass(1) > 0;
    }

    private int Pass(int count)
    {
        Rest = Rest.Slice(count);
        return count;
    }
}

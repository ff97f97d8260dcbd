namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A table whose cells have no types yet, and whose rows can be read again and again.</summary>
internal abstract class RawTable
{
    /// <summary>The columns' names, some of which may be blank.</summary>
    public abstract string[] Header { get; }

    /// <summary>Whether its values may be kept in memory.</summary>
    public abstract bool IsSmall { get; }

    /// <summary>Whether 1.234 may well be a thousand, when no other number shows the decimal mark.</summary>
    public virtual bool MayGroupByPoints => false;

    /// <summary>What was passed over that the user might take for data.</summary>
    public virtual string[] Warnings => [];

    public abstract RawCursor Open();

    public abstract InvalidDataException Error(string cause, string cure, Exception? inner = null);

    public InvalidDataException Changed() => Error("changed while it was read", "Load it again when it is complete.");
}

/// <summary>One pass over the rows of a <see cref="RawTable"/>.</summary>
internal abstract class RawCursor : IDisposable
{
    /// <summary>Whether every cell of the row is blank.</summary>
    public abstract bool IsBlank { get; }

    /// <summary>Trimmed, and valid until the next row.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool MoveNext();

    public abstract void Dispose();
}

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>The serializer refuses a null member, but not a null entry of an array.</summary>
internal static class SavedList
{
    public static TRestored[] Restore<TSaved, TRestored>(TSaved[] entries, Func<TSaved, TRestored> restore, string causeIfNull)
        where TSaved : class =>
        Array.ConvertAll(entries, entry => entry is null ? throw Damage.Exception(causeIfNull) : restore(entry));
}

using System.Diagnostics.CodeAnalysis;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>How every reader refuses a damaged file: with the cause and the cure.</summary>
internal static class Damage
{
    public static InvalidDataException Exception(string cause, Exception? inner = null) =>
        new($"The saved additive model is damaged: {cause}. Restore the file from a copy, or save the model again.", inner);

    public static void Require([DoesNotReturnIf(false)] bool condition, string cause)
    {
        if (!condition)
            throw Exception(cause);
    }
}

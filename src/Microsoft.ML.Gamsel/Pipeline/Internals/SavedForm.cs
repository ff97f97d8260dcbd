using System.Security.Cryptography;
using Microsoft.ML;
using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Pipeline.Internals;

[assembly: LoadableClass(
    typeof(AdditiveModelParameters), null, typeof(SignatureLoadModel),
    "Additive model", SavedForm.ModelLoader)]
[assembly: LoadableClass(
    typeof(MulticlassAdditiveModelParameters), null, typeof(SignatureLoadModel),
    "Multiclass additive model", SavedForm.MulticlassLoader)]
[assembly: LoadableClass(
    typeof(BasisTransformer), null, typeof(SignatureLoadModel),
    "Basis transformer", SavedForm.BasisLoader)]

namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>
/// Our entries in an ML.NET model file: its header, then counted byte strings of <see cref="ModelJson"/> or text, each
/// followed by its SHA-256, since reading a zip does not check its CRCs. The JSON has its own version, so the header's
/// stays at 1.
/// </summary>
internal static class SavedForm
{
    public const string ModelLoader = "GamselAdditiveModel";
    public const string MulticlassLoader = "GamselMulticlassModel";
    public const string BasisLoader = "GamselBasisTransformer";

    // ML.NET's way to write version 1.1, the first.
    private const uint HeaderVersion = 0x00010001;

    public static void Write(ModelSaveContext context, string loader, IReadOnlyList<byte[]> parts)
    {
        context.CheckAtModel();
        context.SetVersionInfo(Version(loader));
        context.Writer.Write(parts.Count);
        foreach (byte[] part in parts)
        {
            context.Writer.Write(part.Length);
            context.Writer.Write(part);
            context.Writer.Write(SHA256.HashData(part));
        }
    }

    /// <param name="context">The entry.</param>
    /// <param name="loader">What it must hold.</param>
    /// <param name="isCount">Whether it may have so many parts.</param>
    public static List<byte[]> Read(ModelLoadContext context, string loader, Func<int, bool> isCount)
    {
        context.CheckAtModel(Version(loader));
        BinaryReader reader = context.Reader;
        var parts = new List<byte[]>();
        int count = ReadLength(reader);
        while (parts.Count < count)
        {
            byte[] part = reader.ReadBytes(ReadLength(reader));
            byte[] checksum = reader.ReadBytes(SHA256.HashSizeInBytes);
            Damage.Require(checksum.SequenceEqual(SHA256.HashData(part)), "a part's checksum does not match its bytes");
            parts.Add(part);
        }

        Damage.Require(isCount(count), "it has the wrong number of parts");
        return parts;
    }

    // A length is trusted only as far as the bytes that are there.
    private static int ReadLength(BinaryReader reader)
    {
        long left = reader.BaseStream.Length - reader.BaseStream.Position - sizeof(int);
        Damage.Require(left >= 0, "it is cut short");
        int length = reader.ReadInt32();
        Damage.Require(length >= 0 && length <= left, "it is cut short");
        return length;
    }

    // The simple assembly name: the full one would pin a file to a least version of this library.
    private static VersionInfo Version(string loader) => new(
        modelSignature: "GAMSEL  ",
        verWrittenCur: HeaderVersion,
        verReadableCur: HeaderVersion,
        verWeCanReadBack: HeaderVersion,
        loaderSignature: loader,
        loaderAssemblyName: typeof(SavedForm).Assembly.GetName().Name);
}

using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Saving;

namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>
/// Transforms that were fitted again on validation data give columns of the right type whose slots and keys mean
/// something else.
/// </summary>
internal static class ValidationData
{
    public static void CheckEncoding(DataViewSchema training, DataViewSchema validation, InputColumns columns)
    {
        DataViewSchema.Column wanted = training[columns.Features];
        DataViewSchema.Column actual = validation[columns.Features];
        if (wanted.HasSlotNames() && actual.HasSlotNames())
            Require(SlotNames(wanted).SequenceEqual(SlotNames(actual)), columns.Features, "slot names");
        if (BasisAnnotation.Read(wanted) is { } bases && BasisAnnotation.Read(actual) is { } others)
        {
            bool same = ReferenceEquals(bases, others)
                || BasesJson.Write(bases).AsSpan().SequenceEqual(BasesJson.Write(others));
            Require(same, columns.Features, "bases");
        }

        if (columns is { LabelKind: LabelKind.Key, Label: { } label })
            Require(KeyNames.Of(training[label]).SequenceEqual(KeyNames.Of(validation[label])), label, "classes");
    }

    private static IEnumerable<string> SlotNames(DataViewSchema.Column column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        column.GetSlotNames(ref names);
        return names.DenseValues().Select(name => name.ToString());
    }

    private static void Require(bool condition, string column, string what) =>
        Check.That(
            condition,
            "validationData",
            $"has other {what} in '{column}' than the training data, or has them in another order",
            "Pass both through the same fitted transforms.");
}

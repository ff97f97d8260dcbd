using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel;

/// <summary>Lets the model read ML.NET's vectors without knowing them.</summary>
internal static class VBufferExtensions
{
    public static FeatureVector AsFeatureVector(this in VBuffer<float> features) => features.IsDense
        ? new FeatureVector(features.GetValues())
        : new FeatureVector(features.GetValues(), features.GetIndices());
}

namespace Microsoft.ML.Gamsel.Pipeline.Saving;

/// <summary>
/// Writes a file beside its place and then moves it there, so that a failed save leaves the old file whole.
/// </summary>
internal static class AtomicFile
{
    public static void Write(string path, ReadOnlySpan<byte> bytes)
    {
        string temporary = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                stream.Write(bytes);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch when (File.Exists(temporary))
        {
            File.Delete(temporary);
            throw;
        }
        catch (DirectoryNotFoundException exception)
        {
            throw new DirectoryNotFoundException($"The folder of '{path}' does not exist. Create it first.", exception);
        }
    }
}

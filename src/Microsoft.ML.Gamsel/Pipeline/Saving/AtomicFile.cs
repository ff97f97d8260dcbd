namespace Microsoft.ML.Gamsel.Pipeline.Saving;

/// <summary>
/// Writes a file beside its place and then moves it there, so that a failed save leaves the old file whole. As when a
/// file is overwritten, its permissions stay and symbolic links are followed.
/// </summary>
internal static class AtomicFile
{
    // Where Linux, too, decides that links run in a circle.
    private const int MostLinks = 40;

    public static void Write(string path, ReadOnlySpan<byte> bytes)
    {
        string target = FollowLinks(path);
        string temporary = $"{target}.{Guid.NewGuid():N}.tmp";
        bool replaces = File.Exists(target);
        try
        {
            using (FileStream stream = Create(temporary, replaces ? target : null))
            {
                stream.Write(bytes);
                stream.Flush(flushToDisk: true);
            }

            // On Windows, it is Replace that keeps the old file's access rules.
            if (replaces && OperatingSystem.IsWindows())
                File.Replace(temporary, target, destinationBackupFileName: null);
            else
                File.Move(temporary, target, overwrite: true);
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

    private static FileStream Create(string path, string? replaced)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (replaced is null || OperatingSystem.IsWindows())
            return new FileStream(path, options);

        // The file is never open to more users than the old one. The umask may take bits away, so they are set again.
        UnixFileMode mode = File.GetUnixFileMode(replaced);
        options.UnixCreateMode = mode;
        var stream = new FileStream(path, options);
        try
        {
            if (File.GetUnixFileMode(stream.SafeFileHandle) != mode)
                File.SetUnixFileMode(stream.SafeFileHandle, mode);
            return stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    // File.ResolveLinkTarget takes a link's ".." from the path as it is spelled, which is wrong in a linked folder.
    private static string FollowLinks(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path));

        string Follow(string rooted)
        {
            if (Path.GetDirectoryName(rooted) is not { } parent)
                return rooted;

            string folder = Follow(parent);
            string entry = Path.GetFullPath(Path.Join(folder, Path.GetFileName(rooted)));
            if (new FileInfo(entry).LinkTarget is not { } link)
                return entry;

            links++;
            if (links > MostLinks)
                throw new IOException($"The symbolic links of '{path}' run in a circle. Point them at a file.");
            return Follow(Path.Combine(folder, link));
        }
    }
}

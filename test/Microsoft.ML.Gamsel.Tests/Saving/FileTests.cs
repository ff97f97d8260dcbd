namespace Microsoft.ML.Gamsel.Tests.Saving;

public sealed class FileTests : IDisposable
{
    private static readonly AdditiveModelParameters Model = AdditiveModelParameters.FromJson(SavedFiles.Json("binary"));

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("gamsel-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData("600")]
    [InlineData("666")]
    public void Saving_keeps_the_permissions_of_the_file(string octal)
    {
        if (OperatingSystem.IsWindows())
            return;
        var mode = (UnixFileMode)Convert.ToInt32(octal, 8);
        File.WriteAllText(At("model.json"), "old");
        File.SetUnixFileMode(At("model.json"), mode);

        Model.SaveJson(At("model.json"));

        Assert.Equal(mode, File.GetUnixFileMode(At("model.json")));
        Assert.Equal(Model.ToJson(), File.ReadAllText(At("model.json")));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Saving_writes_through_links(bool targetExists)
    {
        // The link's ".." starts from the folder that really holds it.
        Directory.CreateDirectory(At("releases/5"));
        Directory.CreateSymbolicLink(At("current"), "releases/5");
        File.CreateSymbolicLink(At("releases/5/model.json"), "../../latest.json");
        File.CreateSymbolicLink(At("latest.json"), At("real.json"));
        if (targetExists)
            File.WriteAllText(At("real.json"), "old");

        Model.SaveJson(At("current/model.json"));

        Assert.Equal(Model.ToJson(), File.ReadAllText(At("real.json")));
        Assert.NotNull(new FileInfo(At("current/model.json")).LinkTarget);
        Assert.NotNull(new FileInfo(At("latest.json")).LinkTarget);
    }

    [Fact]
    public void A_circle_of_links_is_refused()
    {
        File.CreateSymbolicLink(At("model.json"), "model.json");
        Assert.Matches("model.json.*circle", Assert.Throws<IOException>(() => Model.SaveJson(At("model.json"))).Message);
    }

    private string At(string path) => Path.Combine(_folder.FullName, path);
}

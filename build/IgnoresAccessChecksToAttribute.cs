namespace System.Runtime.CompilerServices;

/// <summary>The runtime knows this attribute by name: it lets an assembly bind to another's internals.</summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal sealed class IgnoresAccessChecksToAttribute(string assemblyName) : Attribute
{
    public string AssemblyName { get; } = assemblyName;
}

using FilterHost.Conformance.Xunit;

namespace MyName.Tests;

/// <summary>Every check of the diagnostic contract, each as a separate test.</summary>
public class MyNameDiagnosticTests : ConformanceTests<MyNameDiagnostic>;

using FilterHost.Conformance.Xunit;

namespace MyName.Tests;

/// <summary>Every check of the model contract, each as a separate test.</summary>
public class MyNameModelTests : ConformanceTests<MyNameModel>;

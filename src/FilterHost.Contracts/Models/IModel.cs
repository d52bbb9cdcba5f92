namespace FilterHost.Contracts;

/// <summary>A model that users name by its id.</summary>
public interface IModel
{
    /// <summary>The equations, and the experiment to run when the user gives none.</summary>
    ModelDefinition Define();
}

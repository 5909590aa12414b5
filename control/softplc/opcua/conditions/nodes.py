"""Each alarm's object of AlarmConditionType.

It has the mandatory members and the optional ones that Plantloop has a state for, and shares the type's
methods. asyncua would copy every optional member, which takes seconds for a plant.
"""

from collections.abc import Iterator

from asyncua import ua
from asyncua.ua.object_ids import ObjectIds

from softplc.address_space import node_name
from softplc.catalog import Alarm, Catalog, Priority
from softplc.opcua.identifiers import standard_id, string_id

_GROUP = "conditions"
SHELVING = "ShelvingState"
NOTIFIES = 1 << ua.EventNotifier.SubscribeToEvents

_SEVERITIES: dict[Priority, int] = {"low": 300, "medium": 500, "high": 700, "critical": 900}
"""The middles of the upper four of the five bands in Part 5, 6.4.2."""

_PROPERTY = ObjectIds.PropertyType


def _two_state(name: str) -> dict[str, tuple[int, int]]:
    return {
        name: (ObjectIds.TwoStateVariableType, ObjectIds.LocalizedText),
        f"{name}.Id": (_PROPERTY, ObjectIds.Boolean),
    }


def _stamped(name: str, data_type: int) -> dict[str, tuple[int, int]]:
    return {
        name: (ObjectIds.ConditionVariableType, data_type),
        f"{name}.SourceTimestamp": (_PROPERTY, ObjectIds.UtcTime),
    }


_VARIABLES: dict[str, tuple[int, int]] = {
    "EventId": (_PROPERTY, ObjectIds.ByteString),
    "EventType": (_PROPERTY, ObjectIds.NodeId),
    "SourceNode": (_PROPERTY, ObjectIds.NodeId),
    "SourceName": (_PROPERTY, ObjectIds.String),
    "Time": (_PROPERTY, ObjectIds.UtcTime),
    "ReceiveTime": (_PROPERTY, ObjectIds.UtcTime),
    "Message": (_PROPERTY, ObjectIds.LocalizedText),
    "Severity": (_PROPERTY, ObjectIds.UInt16),
    "ConditionClassId": (_PROPERTY, ObjectIds.NodeId),
    "ConditionClassName": (_PROPERTY, ObjectIds.LocalizedText),
    "ConditionName": (_PROPERTY, ObjectIds.String),
    "BranchId": (_PROPERTY, ObjectIds.NodeId),
    "Retain": (_PROPERTY, ObjectIds.Boolean),
    "ClientUserId": (_PROPERTY, ObjectIds.String),
    "InputNode": (_PROPERTY, ObjectIds.NodeId),
    "SuppressedOrShelved": (_PROPERTY, ObjectIds.Boolean),
    "MaxTimeShelved": (_PROPERTY, ObjectIds.Duration),
    **_stamped("Quality", ObjectIds.StatusCode),
    **_stamped("LastSeverity", ObjectIds.UInt16),
    **_stamped("Comment", ObjectIds.LocalizedText),
    **_two_state("EnabledState"),
    **_two_state("AckedState"),
    **_two_state("ActiveState"),
    **_two_state("SuppressedState"),
    **_two_state("OutOfServiceState"),
    f"{SHELVING}.CurrentState": (ObjectIds.FiniteStateVariableType, ObjectIds.LocalizedText),
    f"{SHELVING}.CurrentState.Id": (_PROPERTY, ObjectIds.NodeId),
    f"{SHELVING}.UnshelveTime": (_PROPERTY, ObjectIds.Duration),
}
"""The variable type and the data type, by browse path."""

_CONDITION_METHODS = (
    ObjectIds.ConditionType_Enable,
    ObjectIds.ConditionType_Disable,
    ObjectIds.ConditionType_AddComment,
    ObjectIds.AcknowledgeableConditionType_Acknowledge,
)
_SHELVING_METHODS = (
    ObjectIds.ShelvedStateMachineType_TimedShelve,
    ObjectIds.ShelvedStateMachineType_OneShotShelve,
    ObjectIds.ShelvedStateMachineType_Unshelve,
)


def member(owner: ua.NodeId, path: str) -> ua.NodeId:
    return string_id(f"{owner.Identifier!s}.{path}", owner.NamespaceIndex)


def condition_id(plant: ua.NodeId, alarm: Alarm) -> ua.NodeId:
    return member(plant, f"machine.{_GROUP}.{alarm.name}")


def constants(plant: ua.NodeId, alarm: Alarm) -> dict[str, ua.Variant]:
    """The fields that never change."""
    name = str(plant.Identifier)
    return {
        "EventType": ua.Variant(standard_id(ObjectIds.AlarmConditionType)),
        "SourceNode": ua.Variant(plant),
        "SourceName": ua.Variant(name),
        "Message": ua.Variant(ua.LocalizedText(alarm.label)),
        "Severity": ua.Variant(_SEVERITIES[alarm.priority], ua.VariantType.UInt16),
        "LastSeverity": ua.Variant(0, ua.VariantType.UInt16),
        "ConditionClassId": ua.Variant(standard_id(ObjectIds.ProcessConditionClassType)),
        "ConditionClassName": ua.Variant(ua.LocalizedText("ProcessConditionClassType")),
        "ConditionName": ua.Variant(alarm.name),
        "BranchId": ua.Variant(ua.NodeId()),
        "InputNode": ua.Variant(string_id(node_name(name, f"alarms.{alarm.name}"), plant.NamespaceIndex)),
        "MaxTimeShelved": ua.Variant(float(alarm.max_shelve_ms)),
        "EnabledState": ua.Variant(ua.LocalizedText("Enabled")),
        "EnabledState.Id": ua.Variant(True),
    }


def condition_nodes(catalog: Catalog, namespace: int) -> Iterator[ua.AddNodesItem]:
    """Parents come before their children. `<plant>.machine` must come before them all."""
    plant = string_id(catalog.name, namespace)
    machine = member(plant, "machine")
    group = member(machine, _GROUP)
    yield _object(machine, _GROUP, namespace, ObjectIds.BaseObjectType, "Each alarm, for Alarms & Conditions")
    for alarm in catalog.alarms:
        condition, values = condition_id(plant, alarm), constants(plant, alarm)
        yield _object(group, alarm.name, namespace, ObjectIds.AlarmConditionType, alarm.help or alarm.label)
        yield _object(condition, SHELVING, 0, ObjectIds.ShelvedStateMachineType, "")
        for path in _VARIABLES:
            yield _variable(condition, path, values.get(path, ua.Variant()))


def condition_references(catalog: Catalog, namespace: int) -> Iterator[ua.AddReferencesItem]:
    """The forward references that are not from a parent to its child."""
    plant = string_id(catalog.name, namespace)
    yield _reference(standard_id(ObjectIds.Server), ObjectIds.HasNotifier, plant)
    for alarm in catalog.alarms:
        condition = condition_id(plant, alarm)
        yield _reference(plant, ObjectIds.HasCondition, condition)
        for owner, methods in (
            (condition, _CONDITION_METHODS),
            (member(condition, SHELVING), _SHELVING_METHODS),
        ):
            for method in methods:
                yield _reference(owner, ObjectIds.HasComponent, standard_id(method))


def _reference(source: ua.NodeId, kind: int, target: ua.NodeId) -> ua.AddReferencesItem:
    return ua.AddReferencesItem(
        SourceNodeId=source,
        ReferenceTypeId=standard_id(kind),
        IsForward=True,
        TargetNodeId=target,
        TargetNodeClass=ua.NodeClass.Unspecified,
    )


def _child(parent: ua.NodeId, name: str, namespace: int, type_id: int) -> ua.AddNodesItem:
    return ua.AddNodesItem(
        RequestedNewNodeId=member(parent, name),
        ParentNodeId=parent,
        ReferenceTypeId=standard_id(
            ObjectIds.HasProperty if type_id == _PROPERTY else ObjectIds.HasComponent
        ),
        BrowseName=ua.QualifiedName(name, namespace),
        TypeDefinition=standard_id(type_id),
    )


def _object(parent: ua.NodeId, name: str, namespace: int, type_id: int, description: str) -> ua.AddNodesItem:
    item = _child(parent, name, namespace, type_id)
    item.NodeClass = ua.NodeClass.Object
    item.NodeAttributes = ua.ObjectAttributes(
        DisplayName=ua.LocalizedText(name), Description=ua.LocalizedText(description)
    )
    return item


def _variable(condition: ua.NodeId, path: str, value: ua.Variant) -> ua.AddNodesItem:
    variable_type, data_type = _VARIABLES[path]
    owner, _, name = path.rpartition(".")
    item = _child(member(condition, owner) if owner else condition, name, 0, variable_type)
    item.NodeClass = ua.NodeClass.Variable
    item.NodeAttributes = ua.VariableAttributes(
        DisplayName=ua.LocalizedText(name),
        Value=value,
        DataType=standard_id(data_type),
        ValueRank=ua.ValueRank.Scalar,
        AccessLevel=ua.AccessLevel.CurrentRead.mask,
        UserAccessLevel=ua.AccessLevel.CurrentRead.mask,
    )
    return item

"""What the notebooks use and a script would not: their set-up, widgets and exercise checks."""

from orelab.teaching.deposits.audit import models_to_audit
from orelab.teaching.deposits.campaign import assay_campaign
from orelab.teaching.deposits.lens import SulphideLens
from orelab.teaching.deposits.lode import DippingLode
from orelab.teaching.deposits.prospect import Prospect
from orelab.teaching.framework.notebook import setup
from orelab.teaching.marking.assignment import Assignment
from orelab.teaching.marking.checking import check
from orelab.teaching.widgets.boundary import BoundaryWidget
from orelab.teaching.widgets.cell_size import CellSizeWidget
from orelab.teaching.widgets.classification import ClassificationWidget
from orelab.teaching.widgets.cokriging import CokrigingWidget
from orelab.teaching.widgets.composite import CompositeWidget
from orelab.teaching.widgets.confidence import ConfidenceWidget
from orelab.teaching.widgets.coregionalisation import CoregionalisationWidget
from orelab.teaching.widgets.direction import DirectionWidget
from orelab.teaching.widgets.distance import InverseDistanceWidget
from orelab.teaching.widgets.ellipsoid import EllipsoidWidget
from orelab.teaching.widgets.kriging import KrigingWidget
from orelab.teaching.widgets.laboratory import LaboratoryWidget
from orelab.teaching.widgets.lag import LagWidget
from orelab.teaching.widgets.local_distribution import LocalDistributionWidget
from orelab.teaching.widgets.model_field import ModelFieldWidget
from orelab.teaching.widgets.neighbourhood import NeighbourhoodWidget
from orelab.teaching.widgets.path import PathWidget
from orelab.teaching.widgets.probability import ProbabilityWidget
from orelab.teaching.widgets.protocol import ProtocolWidget
from orelab.teaching.widgets.realisation import RealisationWidget
from orelab.teaching.widgets.recovery import RecoveryWidget
from orelab.teaching.widgets.section import SectionWidget
from orelab.teaching.widgets.shortcut import ShortcutWidget
from orelab.teaching.widgets.spacing import SpacingWidget
from orelab.teaching.widgets.support import SupportWidget
from orelab.teaching.widgets.swath import SwathWidget
from orelab.teaching.widgets.threshold import ThresholdWidget
from orelab.teaching.widgets.top_cut import TopCutWidget
from orelab.teaching.widgets.variogram import VariogramWidget
from orelab.teaching.widgets.volume import VolumeWidget
from orelab.teaching.widgets.weights import WeightsWidget

__all__ = [
    "Assignment",
    "BoundaryWidget",
    "CellSizeWidget",
    "ClassificationWidget",
    "CokrigingWidget",
    "CompositeWidget",
    "ConfidenceWidget",
    "CoregionalisationWidget",
    "DippingLode",
    "DirectionWidget",
    "EllipsoidWidget",
    "InverseDistanceWidget",
    "KrigingWidget",
    "LaboratoryWidget",
    "LagWidget",
    "LocalDistributionWidget",
    "ModelFieldWidget",
    "NeighbourhoodWidget",
    "PathWidget",
    "ProbabilityWidget",
    "Prospect",
    "ProtocolWidget",
    "RealisationWidget",
    "RecoveryWidget",
    "SectionWidget",
    "ShortcutWidget",
    "SpacingWidget",
    "SulphideLens",
    "SupportWidget",
    "SwathWidget",
    "ThresholdWidget",
    "TopCutWidget",
    "VariogramWidget",
    "VolumeWidget",
    "WeightsWidget",
    "assay_campaign",
    "check",
    "models_to_audit",
    "setup",
]

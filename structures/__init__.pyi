from . import corrosion as corrosion
from . import ec2 as ec2
from . import robustness as robustness
from . import terms as terms
from .published import reproduce as reproduce
from .study.kinds import run as run

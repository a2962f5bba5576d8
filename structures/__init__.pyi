from . import corrosion as corrosion
from . import ec2 as ec2
from . import terms as terms
from .study.kinds import run as run

"""Settings for one computer and for a server alike.

docs/operator/running.md lists the environment variables.
"""

from testbank.settings.api import *
from testbank.settings.core import *
from testbank.settings.environment import *
from testbank.settings.logs import *
from testbank.settings.security import *
from testbank.settings.sign_on import *

"""The entrance of the checker."""

from __future__ import annotations

from ..budget import metered
from ..errors import LimitError
from .fields import open_certificate, reject


@metered
def verify(certificate: object) -> str:
    """Check a certificate. See :doc:`/docs/certificates`.

    Parameters
    ----------
    certificate : dict or str
        What :meth:`Derivation.certificate` or :meth:`Verdict.certificate` returns, or its JSON text.

    Returns
    -------
    str
        The statements that it proves.

    Raises
    ------
    CertificateError
        If it is damaged, or proves less than it claims.
    LimitError
        If it is too large to check.

    Examples
    --------
    >>> print(verify(derive(fibonacci(j), (j, 0, n)).certificate()))
    sum(fibonacci(j), j=0..n) = fibonacci(n + 2) - 1
      where fibonacci(i) = fibonacci(i - 1) + fibonacci(i - 2), fibonacci(0) = 0, fibonacci(1) = 1
      where a reversed sum is minus the sum over the integers strictly between its limits
      for all integer indices (n) and all complex parameters
    """
    from .proof import check_statement  # on first use, to keep the import quick

    version, entries = open_certificate(certificate)
    try:
        return "\n".join(check_statement(entry, version) for entry in entries)
    except ZeroDivisionError:
        reject("it divides by zero")
    except RecursionError:
        raise LimitError("a formula of the certificate is too deep to check once its terms are written out") from None

/* Windows.UI.ViewManagement.UISettings for Wine 8, which lacks it. Qt asks it for the accent colour, and ends without it.
   It is only for trying Kunang under Wine, and is not in the installer. */

#include <windows.h>

/* Each object is a pointer to its methods: three of IUnknown, three of IInspectable, and its own. */
static HRESULT WINAPI query(void *self, REFIID wanted, void **found) { *found = self; return S_OK; }
static ULONG WINAPI count(void *self) { return 1; }
static HRESULT WINAPI lacking(void) { return E_NOTIMPL; }

static HRESULT WINAPI colour(void *self, int kind, BYTE *argb) {
    argb[0] = 255, argb[1] = 0, argb[2] = 120, argb[3] = 215;
    return S_OK;
}
static void *settings_methods[] = {query, count, count, lacking, lacking, lacking, colour, lacking, lacking};
static void *settings = settings_methods;

static HRESULT WINAPI activate(void *self, void **made) { *made = &settings; return S_OK; }
static void *factory_methods[] = {query, count, count, lacking, lacking, lacking, activate};
static void *factory = factory_methods;

__declspec(dllexport) HRESULT WINAPI DllGetActivationFactory(void *name, void **found) { *found = &factory; return S_OK; }

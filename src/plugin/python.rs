//! Loads a plugin in Python, into the interpreter of the user's environment.
//!
//! Nothing is linked with Python. Its library is opened when the first such plugin is given, and
//! the package in `python/` presents the plugin's classes as the callbacks of the C ABI.

use std::env;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::ptr;
use std::sync::OnceLock;

use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_NOW};

use super::fault::AnyThread;
use crate::capi::scheme::roadcache_plugin;
use crate::capi::status::c_string;

/// Each imports only those before it.
const MODULES: [(&str, &str); 6] = [
    ("roadcache._abi", include_str!("python/roadcache/_abi.py")),
    ("roadcache._values", include_str!("python/roadcache/_values.py")),
    ("roadcache._node", include_str!("python/roadcache/_node.py")),
    ("roadcache.kernels", include_str!("python/roadcache/kernels.py")),
    ("roadcache", include_str!("python/roadcache/__init__.py")),
    ("roadcache._load", include_str!("python/roadcache/_load.py")),
];

/// Prints the interpreter's own path, and then that of its shared library.
const PROBE: &str = "
import os, sys, sysconfig
if sys.version_info < (3, 9):
    sys.exit('it is Python %d.%d, and 3.9 or later is needed' % sys.version_info[:2])
value = lambda name: sysconfig.get_config_var(name) or ''
name = 'libpython%s.so' % value('LDVERSION')
folders = [os.path.join(sys.base_prefix, 'lib'), value('LIBDIR')]
folders.append(os.path.join(value('LIBDIR'), value('MULTIARCH')))
paths = [os.path.join(folder, name + end) for folder in folders for end in ('.1.0', '')]
found = [path for path in paths if os.path.exists(path)]
if not found:
    sys.exit('it has no %s; install that, or use a Python built with --enable-shared' % name)
print(sys.executable, found[0], sep='\\n')
";

/// Standard output holds results, so what a plugin prints goes to standard error.
const REDIRECT: &CStr = c"import sys; sys.stdout = sys.stderr";
/// Without it, a set of texts has another order in every process.
const HASH_SEED: &str = "PYTHONHASHSEED";
/// `Py_file_input`.
const FILE_INPUT: c_int = 257;

type Object = *mut c_void;

struct Python {
    library: Library,
    loader: AnyThread<Object>,
}

/// Calls a function of Python's C API, which is given with its type.
macro_rules! call {
    ($library:expr, $name:ident: fn($($type:ty),*) $(-> $result:ty)? $(, $argument:expr)*) => {
        unsafe {
            let name = stringify!($name);
            let function = $library.get::<unsafe extern "C" fn($($type),*) $(-> $result)?>(name);
            function.map_err(|_| format!("this Python has no `{name}`"))?($($argument),*)
        }
    };
}

/// Runs the file, and returns what it defines.
pub fn load(path: &Path) -> Result<*const roadcache_plugin, String> {
    static PYTHON: OnceLock<Result<Python, String>> = OnceLock::new();
    let Python { library, loader } = PYTHON.get_or_init(start).as_ref()?;
    let path = CString::new(path.as_os_str().as_bytes()).map_err(|error| error.to_string())?;
    let verdict = holding_the_lock(library, || {
        let path = call!(library, PyBytes_FromString: fn(*const c_char) -> Object, path.as_ptr());
        let load = call!(library, PyObject_GetAttrString: fn(Object, *const c_char) -> Object, loader.0, c"load".as_ptr());
        let arguments = call!(library, PyTuple_New: fn(isize) -> Object, 1);
        call!(library, PyTuple_SetItem: fn(Object, isize, Object) -> c_int, arguments, 0, path);
        let verdict =
            call!(library, PyObject_CallObject: fn(Object, Object) -> Object, load, arguments);
        let verdict = checked(library, verdict)?;
        let text = call!(library, PyUnicode_AsUTF8: fn(Object) -> *const c_char, verdict);
        Ok(unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
    })?;
    verdict.parse().map(ptr::with_exposed_provenance).map_err(|_| verdict)
}

fn start() -> Result<Python, String> {
    // A program that hosts Agents may be in Python itself.
    let own = Library::this();
    let is_running = || Ok::<_, String>(call!(own, Py_IsInitialized: fn() -> c_int) != 0);
    let library = if is_running().unwrap_or(false) { own } else { initialise()? };
    let loader = holding_the_lock(&library, || {
        MODULES.iter().try_fold(ptr::null_mut(), |_, (name, source)| {
            let [file, name, source] = [&format!("<{name}>"), *name, *source].map(c_string);
            let code = call!(library, Py_CompileString: fn(*const c_char, *const c_char, c_int) -> Object, source.as_ptr(), file.as_ptr(), FILE_INPUT);
            let code = checked(&library, code)?;
            let module = call!(library, PyImport_ExecCodeModule: fn(*const c_char, Object) -> Object, name.as_ptr(), code);
            checked(&library, module)
        })
    })?;
    Ok(Python { library, loader: AnyThread(loader) })
}

/// Starts the Python that the user's shell would, with the packages of its virtual environment.
fn initialise() -> Result<Library, String> {
    let program = env::var_os("ROADCACHE_PYTHON").filter(|it| !it.is_empty());
    let program = program.unwrap_or("python3".into());
    let unusable = |cause: &dyn std::fmt::Display| {
        format!(
            "`{}` cannot run it: {cause}. ROADCACHE_PYTHON names another Python",
            program.display()
        )
    };
    // Isolated, so that no module in the present folder is taken for the standard library's.
    let probe = Command::new(&program).args(["-I", "-c", PROBE]).stdin(Stdio::null()).output();
    let probe = probe.map_err(|error| unusable(&error))?;
    let paths = String::from_utf8_lossy(&probe.stdout);
    let mut paths = paths.lines().rev().filter(|_| probe.status.success());
    let (Some(library), Some(executable)) = (paths.next(), paths.next()) else {
        let said = String::from_utf8_lossy(&probe.stderr);
        return Err(unusable(&said.lines().last().unwrap_or("it does not answer as Python does")));
    };
    // Extension modules look for Python's symbols among the global ones.
    let library = unsafe { Library::open(Some(library), RTLD_NOW | RTLD_GLOBAL) };
    let library = library.map_err(|error| unusable(&error))?;

    // From this name Python finds its standard library, and a virtual environment's pyvenv.cfg.
    let name = c_string(executable);
    let name = call!(library, Py_DecodeLocale: fn(*const c_char, *mut usize) -> Object, name.as_ptr(), ptr::null_mut());
    call!(library, Py_SetProgramName: fn(Object), name);
    if env::var_os(HASH_SEED).is_none() {
        // Python's stable API has no other way to fix the seed.
        unsafe { env::set_var(HASH_SEED, "0") };
    }
    // With 0, it leaves the handlers of signals alone.
    call!(library, Py_InitializeEx: fn(c_int), 0);
    call!(library, PyRun_SimpleString: fn(*const c_char) -> c_int, REDIRECT.as_ptr());
    call!(library, PyEval_SaveThread: fn() -> Object);
    Ok(library)
}

fn holding_the_lock<R>(
    library: &Library,
    body: impl FnOnce() -> Result<R, String>,
) -> Result<R, String> {
    let state = call!(library, PyGILState_Ensure: fn() -> c_int);
    let result = body();
    call!(library, PyGILState_Release: fn(c_int), state);
    result
}

fn checked(library: &Library, object: Object) -> Result<Object, String> {
    if object.is_null() {
        call!(library, PyErr_Print: fn());
        return Err("this Python cannot run roadcache's own package; see its traceback".into());
    }
    Ok(object)
}
